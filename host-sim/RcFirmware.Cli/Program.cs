using RcFirmware.Cli;

return await Runner.RunAsync(args, Console.Out, Console.Error);
