package dev.tiller.internal.driver;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.reformulation.scaling.Remnants;
import dev.tiller.internal.reformulation.scaling.Scale;
import dev.tiller.internal.reformulation.scaling.Sizes;
import dev.tiller.internal.reformulation.scaling.Survey;
import dev.tiller.internal.reformulation.scaling.Units;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Options;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Chooses the scale of a run from its start, and revises it from the iterates. */
final class Scales {
  // A revision costs a new start of the method. It is worth that if, by these factors, a variable
  // has grown, the objective's size has changed, or a row's has.
  private static final double VARIABLE_GROWTH = 333;
  private static final double OBJECTIVE_CHANGE = 1e3;
  private static final double ROW_CHANGE = 1e5;

  // Or if the units in use are this far from the natural ones: a variable's, or the objective's.
  private static final double VARIABLE_MISFIT = 1e4;
  private static final double OBJECTIVE_MISFIT = 1e5;

  /** One revision shrinks a variable by at most this: near zero it may be small or just vanish. */
  private static final double SHRINKAGE = 1e-2;

  /** A slope that has fallen to this share of that at the start would pass for none. */
  private static final double PLATEAU = 1e-6;

  /** A push of this share of a size is clearly longer than it would be in natural units. */
  private static final double LONG_PUSH = 0.05;

  final StandardForm plain;
  private final Point nominal;
  private final boolean scaling;

  /** Whether the user has prescribed any size. */
  private final boolean overruled;

  private @Nullable Scale inherited;

  /** Prepares to scale the form of the chain that has no scaling yet. */
  Scales(StandardForm plain, Point nominal, Options options) {
    this.plain = plain;
    scaling = options.get(GeneralOptions.SCALING);
    boolean any =
        nominal.objective() + Vectors.maxNorm(nominal.x()) + Vectors.maxNorm(nominal.constraints())
            > 0;
    overruled = scaling && any;
    this.nominal = overruled ? nominal : Point.ofValues(new double[0], new double[0], 0);
  }

  /** Has the first attempt begin in the scale of an earlier solve; false if that does not suit. */
  boolean inherit(Inheritance earlier) {
    inherited = earlier.suits(plain, nominal) ? earlier.scale() : null;
    return inherited != null;
  }

  /** Returns a sparse form's scale as later solves take it. */
  Inheritance bequeath(Scale scale) {
    return new Inheritance(scale, ((SparseForm) plain).jacobian, nominal);
  }

  /**
   * Returns the scales to try in turn. The user's units come first if they are near the natural
   * ones, since they then carry knowledge that no start shows, unless nominal sizes overrule them.
   */
  List<Scale> atStart(Point start, double push) {
    if (inherited != null) {
      List<Scale> only = List.of(inherited);
      inherited = null;
      return only;
    }
    Iterate point = Formulation.enter(plain, start, 0);
    if (point == null) {
      return List.of(new Scale(Sizes.of(plain.floors), plain.floors));
    }
    point = Remnants.without(plain, point);
    Sizes sizes = Survey.of(plain, point, point.x, nominal);
    if (!scaling) {
      return List.of(new Scale(sizes, plain.floors));
    }
    var natural = new Scale(sizes);
    Iterate pushed = isInside(point.x, push) ? point : Formulation.enter(plain, start, push);
    var stated = new Scale(sizes, Units.stated(plain, pushed == null ? point : pushed, sizes));

    boolean ordinary = Units.areOrdinary(sizes.typical().x()) || Units.areBalanced(plain, point);
    return ordinary && !overruled && !landsOnPlateau(point, pushed, sizes)
        ? List.of(stated, natural)
        : List.of(natural, stated);
  }

  private boolean isInside(double[] x, double push) {
    for (int j = 0; j < x.length; j++) {
      if (plain.bounds.pushInside(j, x[j], push) != x[j]) {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns whether the push in the user's units moves a small variable to where it has no slope.
   */
  private boolean landsOnPlateau(Iterate point, @Nullable Iterate pushed, Sizes sizes) {
    for (int j = 0; pushed != null && j < plain.n; j++) {
      if (Math.abs(pushed.x[j] - point.x[j]) > LONG_PUSH * sizes.typical().x()[j]
          && Math.abs(pushed.gradient[j]) < PLATEAU * Math.abs(point.gradient[j])) {
        return true;
      }
    }
    return false;
  }

  /** Returns a scale in which the objective is not far too steep at a point. */
  Scale tamed(Scale present, Iterate point) {
    return scaling ? Units.tamed(present, point) : present;
  }

  /**
   * Returns the scale that a point calls for, or null if the present one will do.
   *
   * @param least the least size of each variable, or null
   */
  @Nullable Scale revised(Scale present, Point at, double @Nullable [] least) {
    Iterate point = scaling ? Formulation.enter(plain, at, 0) : null;
    if (point == null) {
      return null;
    }
    Point before = present.sizes().typical();
    double[] values = new double[plain.n];
    Arrays.setAll(values, j -> Math.max(Math.abs(point.x[j]), SHRINKAGE * before.x()[j]));
    if (least != null) {
      Arrays.setAll(values, j -> Math.max(values[j], least[j]));
    }
    Sizes sizes = Survey.of(plain, point, values, nominal);
    Point after = sizes.typical();
    Point units = Units.natural(sizes);
    boolean material =
        growth(before.x(), after.x()) >= VARIABLE_GROWTH
            || change(before.objective(), after.objective()) >= OBJECTIVE_CHANGE
            || growth(before.constraints(), after.constraints()) >= ROW_CHANGE
            || growth(after.constraints(), before.constraints()) >= ROW_CHANGE
            || growth(present.units().x(), units.x()) >= VARIABLE_MISFIT
            || change(present.units().objective(), units.objective()) >= OBJECTIVE_MISFIT;
    return material ? new Scale(sizes, units) : null;
  }

  /**
   * Returns the scale that a point has by itself, or null unless its objective's is far smaller.
   */
  @Nullable Scale shrunkTo(Scale present, Point at) {
    Iterate point = scaling ? Formulation.enter(plain, at, 0) : null;
    if (point == null) {
      return null;
    }
    point = Remnants.without(plain, point);
    Sizes sizes = Survey.of(plain, point, point.x, nominal);
    return OBJECTIVE_CHANGE * sizes.typical().objective() < present.sizes().typical().objective()
        ? new Scale(sizes)
        : null;
  }

  private static double change(double before, double after) {
    return Math.max(before / after, after / before);
  }

  private static double growth(double[] before, double[] after) {
    double most = 1;
    for (int k = 0; k < before.length; k++) {
      most = Math.max(most, after[k] / before[k]);
    }
    return most;
  }
}
