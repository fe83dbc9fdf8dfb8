using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace RcFirmware.Cli.Tests;

/// <summary>
/// Which of a project's folders use which. A type counts where its file lies, since a released one keeps its namespace
/// when it moves.
/// </summary>
internal sealed class FolderImports
{
    private readonly Dictionary<(string From, string To), string> _examples = [];

    /// <param name="sources">With paths from the project's folder.</param>
    public FolderImports(IEnumerable<(string Path, string Text)> sources)
    {
        SyntaxTree[] trees = [.. sources.Select(source => CSharpSyntaxTree.ParseText(source.Text, path: source.Path))];
        var project = CSharpCompilation.Create(null, trees, [MetadataReference.CreateFromFile(typeof(object).Assembly.Location)]);
        ILookup<string, string> homes = trees
            .SelectMany(tree => tree.GetRoot().DescendantNodes(node => node is not BaseMethodDeclarationSyntax))
            .Where(node => ReachableName(node) is not null)
            .ToLookup(ReachableName, node => FolderOf(node.SyntaxTree));

        foreach (SyntaxTree tree in trees)
        {
            string from = FolderOf(tree);
            SemanticModel model = project.GetSemanticModel(tree);

            // Binding is slow, so only a name that could show a new import is bound.
            foreach (SimpleNameSyntax name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
                .Where(name => homes[name.Identifier.Text].Any(to => to != from && !_examples.ContainsKey((from, to)))))
            {
                SymbolInfo found = model.GetSymbolInfo(name);
                ISymbol symbol = found.Symbol ?? found.CandidateSymbols.FirstOrDefault();
                if (symbol is INamedTypeSymbol or IMethodSymbol && symbol.Locations is [{ SourceTree: { } home }, ..] && FolderOf(home) != from)
                {
                    _examples.TryAdd((from, FolderOf(home)), $"{tree.FilePath} uses {home.FilePath}");
                }
            }
        }
    }

    /// <summary>An example of each import that lies on a cycle. None if the folders form a stack.</summary>
    public IEnumerable<string> Cycles() =>
        _examples.Where(import => Reaches(import.Key.To, import.Key.From, [])).Select(import => import.Value).Order();

    /// <summary>An example of each import that points upward, or that involves a folder with no place.</summary>
    /// <param name="layers">Lowest first. The project's own folder is the empty name.</param>
    public IEnumerable<string> Against(List<string> layers)
    {
        int Layer(string folder) => layers.IndexOf(folder.Split('/')[0]);
        return _examples.Where(import => Layer(import.Key.To) < 0 || Layer(import.Key.To) > Layer(import.Key.From))
            .Select(import => import.Value);
    }

    /// <summary>Null if the one folder does not use the other.</summary>
    public string ExampleOf((string From, string To) import) => _examples.GetValueOrDefault(import);

    private static string FolderOf(SyntaxTree tree) => Path.GetDirectoryName(tree.FilePath).Replace('\\', '/');

    // Another folder is reached through a type's name, or through an extension method's.
    private static string ReachableName(SyntaxNode node) => node switch
    {
        BaseTypeDeclarationSyntax type => type.Identifier.Text,
        DelegateDeclarationSyntax type => type.Identifier.Text,
        MethodDeclarationSyntax { ParameterList.Parameters: [{ } first, ..] } method when first.Modifiers.Any(SyntaxKind.ThisKeyword) =>
            method.Identifier.Text,
        _ => null,
    };

    private bool Reaches(string from, string goal, HashSet<string> seen) =>
        from == goal || (seen.Add(from) && _examples.Keys.Any(import => import.From == from && Reaches(import.To, goal, seen)));
}
