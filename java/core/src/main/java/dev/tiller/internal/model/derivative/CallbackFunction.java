package dev.tiller.internal.model.derivative;

import dev.tiller.internal.model.expression.ExternalFunction;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A user's callbacks, with finite differences in place of the derivatives that are missing. */
public final class CallbackFunction implements ExternalFunction {
  /** The cube root of the unit roundoff balances the errors of one central difference. */
  private static final double SINGLE_STEP = 6e-6;

  /** The fourth root does so for a difference of differences. */
  private static final double NESTED_STEP = 1e-4;

  private final String name;
  private final ToDoubleFunction<double[]> value;
  private final @Nullable BiConsumer<double[], double[]> gradient;
  private final @Nullable BiConsumer<double[], double[][]> hessian;

  /** Creates the function; either derivative may be absent. */
  public CallbackFunction(
      String name,
      ToDoubleFunction<double[]> value,
      @Nullable BiConsumer<double[], double[]> gradient,
      @Nullable BiConsumer<double[], double[][]> hessian) {
    this.name = name;
    this.value = value;
    this.gradient = gradient;
    this.hessian = hessian;
  }

  /** Returns the function with another gradient. */
  public CallbackFunction withGradient(BiConsumer<double[], double[]> replacement) {
    return new CallbackFunction(name, value, replacement, hessian);
  }

  /** Returns the function with another Hessian. */
  public CallbackFunction withHessian(BiConsumer<double[], double[][]> replacement) {
    return new CallbackFunction(name, value, gradient, replacement);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public double value(double[] arguments) {
    return value.applyAsDouble(arguments);
  }

  @Override
  public void gradient(double[] arguments, double[] result) {
    if (gradient != null) {
      gradient.accept(arguments, result);
    } else {
      Arrays.setAll(result, j -> slope(arguments, j, SINGLE_STEP));
    }
  }

  @Override
  public void hessian(double[] arguments, double[][] matrix) {
    if (hessian != null) {
      hessian.accept(arguments, matrix);
    } else {
      Arrays.setAll(matrix, i -> estimateHessianRow(arguments, i));
    }
  }

  private double[] estimateHessianRow(double[] point, int i) {
    return difference(
        point[i],
        gradient != null ? SINGLE_STEP : NESTED_STEP,
        t -> {
          double[] moved = moved(point, i, t);
          double[] slopes = new double[point.length];
          if (gradient != null) {
            gradient.accept(moved, slopes);
          } else {
            Arrays.setAll(slopes, j -> j <= i ? slope(moved, j, NESTED_STEP) : 0);
          }
          return slopes;
        });
  }

  private double slope(double[] point, int j, double relativeStep) {
    return difference(point[j], relativeStep, t -> new double[] {value(moved(point, j, t))})[0];
  }

  /** Returns a central difference, or a one-sided one of the same order at the domain's edge. */
  private static double[] difference(
      double at, double relativeStep, DoubleFunction<double[]> function) {
    double step = (at + relativeStep * Math.max(1, Math.abs(at))) - at;
    double[] ahead = function.apply(at + step);
    double[] behind = function.apply(at - step);
    double[] result = new double[ahead.length];
    boolean aheadIsDefined = isFinite(ahead);
    if (aheadIsDefined == isFinite(behind)) {
      Arrays.setAll(result, k -> (ahead[k] - behind[k]) / (2 * step));
    } else {
      double side = aheadIsDefined ? step : -step;
      double[] here = function.apply(at);
      double[] near = aheadIsDefined ? ahead : behind;
      double[] far = function.apply(at + 2 * side);
      Arrays.setAll(result, k -> (4 * near[k] - 3 * here[k] - far[k]) / (2 * side));
    }
    return result;
  }

  private static boolean isFinite(double[] values) {
    return Arrays.stream(values).allMatch(Double::isFinite);
  }

  private static double[] moved(double[] point, int index, double to) {
    double[] moved = point.clone();
    moved[index] = to;
    return moved;
  }
}
