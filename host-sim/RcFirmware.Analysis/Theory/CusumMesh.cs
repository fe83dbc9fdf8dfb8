using MathNet.Numerics.Integration;

namespace RcFirmware.Analysis.Theory;

/// <summary>
/// Continuous piecewise polynomials from 0 to the threshold. Pieces are one step of the walk wide at both ends and
/// double
/// inwards, so a tiny change, whose threshold is thousands of steps away, needs few more points than a large one.
/// </summary>
internal sealed class CusumMesh
{
    private const int Degree = 8;

    // The chance of an alarm grows as e^s, which a polynomial of that degree follows this far.
    private const double WidestPiece = 2;
    private const double WidestQuadratureStep = 2;

    private static readonly GaussLegendreRule Quadrature = new(0, 1, 16);
    private static readonly double[] UnitPoints =
        [.. Enumerable.Range(0, Degree + 1).Select(k => (1 - Math.Cos(Math.PI * k / Degree)) / 2)];
    private static readonly double[] LagrangeScales =
    [
        .. UnitPoints.Select(own =>
            1 / UnitPoints.Where(other => other != own).Aggregate(1.0, (product, other) => product * (own - other))),
    ];

    private readonly double[] breaks;

    public CusumMesh(double threshold, Increment step)
    {
        double finest = Math.Min(threshold, step.Deviation) * 1e-4;
        List<double> kept = [0];
        foreach (double candidate in Graded(threshold, step.Deviation).Concat(Kinks(threshold, step.Bound)).Order())
        {
            if (candidate > kept[^1] + finest && candidate < threshold - finest)
            {
                kept.Add(candidate);
            }
        }

        breaks = [.. kept, threshold];
        Points =
        [
            .. breaks.Zip(breaks.Skip(1))
                .SelectMany(piece => UnitPoints[..Degree].Select(unit => double.Lerp(piece.First, piece.Second, unit))),
            threshold,
        ];
    }

    /// <summary>A function is given by its values here. The first is 0 and the last is the threshold.</summary>
    public double[] Points { get; }

    /// <summary>The weights that give the mean of f(from + step), over the steps that stay within the mesh.</summary>
    public double[] Transition(double from, Increment step)
    {
        double[] weights = new double[Points.Length];
        for (int piece = 0; piece < breaks.Length - 1; piece++)
        {
            double left = breaks[piece] - from;
            double right = breaks[piece + 1] - from;
            double low = Math.Max(step.Support.Low, Math.Min(step.Inverse(left), step.Inverse(right)));
            double high = Math.Min(step.Support.High, Math.Max(step.Inverse(left), step.Inverse(right)));
            double parts = Math.Ceiling((high - low) / WidestQuadratureStep);
            for (int part = 0; part < parts; part++)
            {
                for (int k = 0; k < Quadrature.Order; k++)
                {
                    double z = double.Lerp(low, high, (part + Quadrature.GetAbscissa(k)) / parts);
                    double mass = step.Density(z) * Quadrature.GetWeight(k) * (high - low) / parts;
                    Spread(mass, (step.Value(z) - left) / (right - left), weights.AsSpan(piece * Degree, Degree + 1));
                }
            }
        }

        return weights;
    }

    /// <summary>
    /// Adds each Lagrange polynomial's value at a place in its piece, from running products left and right.
    /// </summary>
    private static void Spread(double mass, double place, Span<double> weights)
    {
        Span<double> before = stackalloc double[Degree + 1];
        before[0] = mass;
        for (int k = 1; k <= Degree; k++)
        {
            before[k] = before[k - 1] * (place - UnitPoints[k - 1]);
        }

        double after = 1;
        for (int k = Degree; k >= 0; k--)
        {
            weights[k] += before[k] * after * LagrangeScales[k];
            after *= place - UnitPoints[k];
        }
    }

    private static IEnumerable<double> Graded(double threshold, double deviation)
    {
        yield return threshold / 2;
        for (double depth = Math.Min(deviation, WidestPiece); depth < threshold / 2; depth += Math.Min(depth, WidestPiece))
        {
            yield return depth;
            yield return threshold - depth;
        }
    }

    /// <summary>
    /// A bounded step bends the solution wherever a whole number of steps just reaches an end, most sharply at one.
    /// </summary>
    private static IEnumerable<double> Kinks(double threshold, double? bound)
    {
        double[] steps = [0.75, 0.94, 0.985, 0.996, 1, 1.75, 2, 3, 4];
        return bound is { } size ? steps.Select(count => (size > 0 ? threshold : 0) - (count * size)) : [];
    }
}
