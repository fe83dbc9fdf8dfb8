using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace RcFirmware.Analysis.Theory;

/// <summary>
/// Page's integral equations, solved by collocation. A run is cut into excursions that end at 0 or in an alarm:
/// their equations stay well conditioned however rare the alarm is.
/// </summary>
internal sealed class CusumChain
{
    private const int InverseIterations = 40;

    private readonly Matrix<double> stay;
    private readonly Vector<double> reset;
    private readonly Vector<double> excursionSlots;
    private readonly Vector<double> alarmChance;

    /// <param name="tilt">About how fast the logarithm of the chance of an alarm grows with the statistic.</param>
    public CusumChain(CusumMesh mesh, Increment step, double tilt)
    {
        double[] points = mesh.Points;
        Vector<double> alarm = CreateVector.Dense(points.Length, row => step.ChanceAbove(points[^1] - points[row]));
        reset = CreateVector.Dense(points.Length, row => step.ChanceBelow(-points[row]));
        stay = CreateMatrix.DenseOfRowArrays(points.Select(from => mesh.Transition(from, step)));

        // Rounding must not leak probability: a small change's excursion lasts millions of slots.
        stay.SetDiagonal(stay.Diagonal() + (1 - stay.RowSums() - reset - alarm));
        Matrix<double> excursion = CreateMatrix.DenseIdentity<double>(points.Length) - stay;
        excursionSlots = excursion.Solve(CreateVector.Dense(points.Length, 1.0));

        // Against a drift the chance spans many orders of magnitude. Dividing out its trend keeps the small end
        // accurate.
        Vector<double> trend = CreateVector.Dense(points.Length, row => Math.Exp(tilt * (points[row] - points[^1])));
        alarmChance = excursion.MapIndexed((row, column, value) => value * trend[column] / trend[row])
            .Solve(alarm / trend)
            .PointwiseMultiply(trend);
    }

    /// <summary>One over the mean run length from 0.</summary>
    public double AlarmRate => Math.Max(0, alarmChance[0]) / excursionSlots[0];

    /// <summary>The mean run length from a distribution over the mesh, as a share of that from 0.</summary>
    public double ShareOfRunLeft(Vector<double> start) =>
        (start * excursionSlots * AlarmRate) + 1 - (start * alarmChance);

    /// <summary>The distribution of the statistic after a long run without an alarm, by inverse iteration.</summary>
    public Vector<double> SteadyState()
    {
        LU<double> visits = (CreateMatrix.DenseIdentity<double>(reset.Count) - stay).Transpose().LU();
        Vector<double> visitsFromZero = visits.Solve(CreateVector.Dense(reset.Count, point => point == 0 ? 1.0 : 0));
        Vector<double> state = visitsFromZero;
        for (int iteration = 0; iteration < InverseIterations; iteration++)
        {
            // Sherman-Morrison puts the returns to 0 back into the excursion's inverse.
            Vector<double> first = visits.Solve(state);
            state = (alarmChance[0] * first) + (first * reset * visitsFromZero);
            state /= state.Sum();
        }

        return state;
    }
}
