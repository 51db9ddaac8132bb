package dev.tiller.internal.diagnosis;

import static dev.tiller.internal.diagnosis.Found.NONE;

import dev.tiller.internal.form.DerivativePatterns;
import dev.tiller.internal.form.HessianSource;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.internal.model.difference.DifferencedProblem;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.internal.model.expression.UndefinedTerm;
import dev.tiller.internal.model.expression.Valuation;
import dev.tiller.internal.reformulation.DiagonalMap;
import dev.tiller.internal.reformulation.Reformulation;
import dev.tiller.internal.reformulation.scaling.Extremes;
import dev.tiller.internal.reformulation.scaling.Survey;
import dev.tiller.internal.structure.Matching;
import dev.tiller.internal.structure.Partition;
import dev.tiller.internal.structure.Partition.Part;
import dev.tiller.internal.structure.Partition.Piece;
import dev.tiller.internal.support.work.Meter;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.model.Model;
import dev.tiller.problem.DerivativeOrder;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.Problem;
import dev.tiller.solve.Finding;
import dev.tiller.solve.Finding.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Examines a problem at one point, with its fixed variables as constants. It solves nothing. */
public final class Examination {
  /** An inequality is at its limit within this share of its terms, as a feasible row is. */
  private static final double ACTIVE = 1e-6;

  // The share of their terms to which gradients must cancel, if exact and if differenced.
  private static final double EXACT = 1e-10;
  private static final double DIFFERENCED = 1e-7;

  /** Tracing a dependent set can cost as much as the elimination, and nobody reads more. */
  private static final int MOST_SETS = 100;

  private final UserStage.Matrices user;
  private final Reformulation reduction;
  private final SparseForm form;
  private final double[] x;
  private final Iterate point;
  private final boolean defined;
  private final double tolerance;
  private final List<Finding> findings = new ArrayList<>();

  // The user's index of each row and variable of the form.
  private final int[] userRow;
  private final int[] userVariable;

  private Examination(Problem given, double @Nullable [] at) {
    var patterns = new DerivativePatterns(given);
    boolean differenced =
        DerivativePatterns.required(given.derivativeOrder(), "derivativeOrder")
            == DerivativeOrder.NONE;
    Problem problem = given;
    if (differenced) {
      var differences = new DifferencedProblem(given, given.jacobianPattern(), () -> false);
      differences.spend(DifferencedProblem.Effort.CAREFUL);
      problem = differences;
      patterns = new DerivativePatterns(problem);
    }
    tolerance = differenced ? DIFFERENCED : EXACT;
    user = new UserStage.Matrices(problem, patterns);
    x = at == null ? user.start(null).x() : checked(at);
    user.variables().pushInside(x, 0);
    userRow = Vectors.indices(user.rows().size(), i -> !user.rows().isFree(i));
    userVariable = Vectors.indices(x.length, j -> DiagonalMap.isMovable(user.variables(), j));
    reduction = DiagonalMap.withoutFixed(user);
    Point floors = reduction.forward(Point.ones(user));
    form = new SparseForm(reduction.offer(user), floors, HessianSource.EXACT, new Meter());
    point = form.newIterate();
    Arrays.setAll(point.x, j -> x[userVariable[j]]);
    boolean finite = form.evaluate(point);
    defined = form.differentiate(point) && finite;
  }

  private double[] checked(double[] at) {
    if (at.length != user.variables().size()) {
      throw new InvalidProblemException(
          "the point has %d variables, but the problem has %d"
              .formatted(at.length, user.variables().size()));
    }
    int bad = Vectors.firstNotFinite(at);
    if (bad >= 0) {
      throw new InvalidProblemException("variable " + user.variableName(bad) + " is " + at[bad]);
    }
    return at.clone();
  }

  /** Examines a model at a point, or else at its start. */
  public static List<Finding> of(Model model, double @Nullable [] at) {
    var examination = new Examination(model.toProblem(1), at);
    ModelData data = ModelAccess.data(model);
    Valuation values = Valuation.at(data, examination.x, data.parameterValues());
    examination.findUndefinedTerms(data, values);
    return examination.finish(j -> values.isUsed(data.variables().node(j)));
  }

  /** Examines callbacks at a point, or else at their start. */
  public static List<Finding> of(Problem problem, double @Nullable [] at) {
    var examination = new Examination(problem, at);
    boolean[] used = examination.probeUse();
    return examination.finish(j -> used[j]);
  }

  private List<Finding> finish(IntPredicate isUsed) {
    if (!defined && findings.isEmpty()) {
      findUndefinedFunctions();
    }
    findParts();
    double[] sizes = defined ? findExtremes() : Vectors.filled(form.n, 1);
    if (!defined) {
      add(
          Kind.UNCHECKED,
          NONE,
          NONE,
          "scales, and the undefined constraints' dependence, were not examined");
    }
    findDependencies(sizes);
    int[] unused = Vectors.indices(form.n, j -> !isUsed.test(userVariable[j]));
    if (unused.length > 0) {
      add(Kind.UNUSED, NONE, unused, "nothing uses " + variables(unused));
    }
    return findings.stream().distinct().sorted(Comparator.comparing(Finding::kind)).toList();
  }

  /** Adds a finding about rows and variables of the form. */
  private void add(Kind kind, int[] rows, int[] columns, String message) {
    findings.add(new Found(kind, gather(userRow, rows), gather(userVariable, columns), message));
  }

  private static int[] gather(int[] values, int[] indices) {
    return Arrays.stream(indices).map(k -> values[k]).toArray();
  }

  private String variables(int[] columns) {
    return Found.list(columns, "variable", form.stage::variableName);
  }

  /** Says whether a row, or the objective as -1, has a finite value and gradient. */
  private boolean isDefined(int row) {
    int[] start = form.jacobian.start;
    return row < 0
        ? Double.isFinite(point.objective) && Double.isFinite(Vectors.maxNorm(point.gradient))
        : Double.isFinite(point.constraints[row])
            && Double.isFinite(Vectors.maxNorm(point.jacobian, start[row], start[row + 1]));
  }

  private void addUndefined(int row, String fault) {
    String place = row < 0 ? "the objective" : "constraint " + form.stage.rowName(row);
    add(Kind.UNDEFINED, row < 0 ? NONE : new int[] {row}, NONE, "in " + place + ", " + fault);
  }

  /**
   * A term that leaves its function finite, such as the exponential of 1 / exp(1000), is let be.
   */
  private void findUndefinedTerms(ModelData data, Valuation values) {
    for (UndefinedTerm term : UndefinedTerm.find(data, values)) {
      int row = term.row() < 0 ? -1 : Arrays.binarySearch(userRow, term.row());
      boolean counts = term.row() < 0 || row >= 0;
      if (counts && (term.order() > 1 || !isDefined(row))) {
        addUndefined(row, term.describe(data, values));
      }
    }
  }

  private void findUndefinedFunctions() {
    for (int row = -1; row < form.m; row++) {
      double value = row < 0 ? user.sign * point.objective : point.constraints[row];
      if (!isDefined(row)) {
        addUndefined(
            row, Double.isFinite(value) ? "a derivative is not finite" : "the value is " + value);
      }
    }
  }

  /** Callbacks state no pattern for the objective, so its gradient is read at a second point. */
  private boolean[] probeUse() {
    Iterate near = form.newIterate();
    var random = new SplittableRandom(0);
    for (int j = 0; j < form.n; j++) {
      double step = random.nextDouble(0.05, 0.1) * (point.x[j] == 0 ? 1 : Math.abs(point.x[j]));
      double direction = point.x[j] < form.bounds.upper[j] ? 1 : -1;
      near.x[j] = form.bounds.pushInside(j, point.x[j] + direction * step, 0);
    }
    form.evaluate(near);
    form.differentiate(near);
    boolean[] used = new boolean[x.length];
    for (int j = 0; j < form.n; j++) {
      used[userVariable[j]] = point.gradient[j] != 0 || near.gradient[j] != 0;
    }
    for (int j : user.jacobianPattern().column) {
      used[j] = true;
    }
    return used;
  }

  private RowPattern select(int[] rows) {
    return form.jacobian.selectRows(rows);
  }

  private void findParts() {
    int[] equalities = Vectors.indices(form.m, form.rows::isEquality);
    var partition = new Partition(Matching.of(select(equalities)));
    for (Part part : List.of(Part.OVERDETERMINED, Part.UNDERDETERMINED)) {
      for (Piece piece : partition.pieces(part)) {
        int[] rows = gather(equalities, piece.rows());
        int[] columns = piece.columns();
        String equations = Found.list(rows, "equation", form.stage::rowName);
        int spare = columns.length - rows.length;
        if (spare < 0) {
          String message = "%s for only %s: %d too many";
          add(
              Kind.OVERDETERMINED,
              rows,
              columns,
              message.formatted(equations, variables(columns), -spare));
        } else if (rows.length > 0) {
          String message = "%s under %s: %d left to choose";
          add(
              Kind.UNDERDETERMINED,
              rows,
              columns,
              message.formatted(variables(columns), equations, spare));
        }
      }
    }
  }

  /** Returns the variables' sizes. */
  private double[] findExtremes() {
    Point sizes = Survey.of(form, point, point.x, reduction.forward(user.nominal())).typical();
    int[] columns = Extremes.among(sizes.x());
    int[] rows = Extremes.among(sizes.constraints());
    if (columns.length > 0) {
      add(
          Kind.EXTREME_SCALE,
          NONE,
          columns,
          extremes(columns, "variable", form.stage::variableName, sizes.x()));
    }
    if (rows.length > 0) {
      add(
          Kind.EXTREME_SCALE,
          rows,
          NONE,
          extremes(rows, "constraint", form.stage::rowName, sizes.constraints()));
    }
    return sizes.x();
  }

  private static String extremes(
      int[] indices, String noun, IntFunction<String> names, double[] sizes) {
    return "extreme sizes in "
        + Found.list(
            indices, noun, k -> String.format(Locale.ROOT, "%s %.0e", names.apply(k), sizes[k]));
  }

  private void findDependencies(double[] sizes) {
    double[] terms = new double[form.m];
    form.termSizes(point, point.x, terms);
    int[] active = Vectors.indices(form.m, i -> isDefined(i) && isActive(i, terms[i]));
    RowPattern pattern = select(active);
    form.termSizes(point, sizes, terms);
    double[] values = new double[pattern.size()];
    for (int k = 0; k < active.length; k++) {
      int offset = form.jacobian.start[active[k]] - pattern.start[k];
      for (int p = pattern.start[k]; p < pattern.start[k + 1]; p++) {
        values[p] = point.jacobian[p + offset] / Math.max(terms[active[k]], Double.MIN_NORMAL);
      }
    }
    var dependencies = new Dependencies(pattern, values, tolerance);
    for (int[] set : dependencies.sets(MOST_SETS)) {
      int[] rows = gather(active, set);
      boolean linear = Arrays.stream(rows).allMatch(form.stage::isLinear);
      String fault =
          rows.length == 1
              ? "constraint " + form.stage.rowName(rows[0]) + " has a zero gradient"
              : Found.list(rows, "constraint", form.stage::rowName) + " have dependent gradients";
      add(Kind.DEPENDENT, rows, NONE, fault + (linear ? " everywhere" : " at this point"));
    }
    if (!dependencies.isComplete()) {
      add(
          Kind.UNCHECKED,
          NONE,
          NONE,
          "the search for dependent constraints lost its accuracy, or grew too large");
    }
  }

  private boolean isActive(int row, double terms) {
    double value = point.constraints[row];
    double gap =
        Math.min(Math.abs(value - form.rows.lower[row]), Math.abs(value - form.rows.upper[row]));
    return form.rows.isEquality(row) || gap <= ACTIVE * terms;
  }
}
