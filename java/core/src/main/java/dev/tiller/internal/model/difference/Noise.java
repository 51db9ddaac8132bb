package dev.tiller.internal.model.difference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Measures how far a function's values jump, beyond round-off. As with Moré and Wild (2011), high
 * differences along a line cancel the smooth part. Here the line then closes in on its roughest
 * stretch: a curve or a kink fades as it shrinks, while noise and the stairs of a rounded output
 * stay, however wide those stairs are.
 */
final class Noise {
  /** The share of each variable's scale that one line spans: enough for stairs of three digits. */
  static final double SPAN = 0.1;

  /** Uneven, since even points can keep in step with a staircase and see a straight line. */
  private static final double[] PLACES = {0, 0.1531, 0.3427, 0.4871, 0.6793, 0.8209, 1};

  /** With weights of total size 6.4, the sixth difference of one jump is at most that jump. */
  private static final double TOTAL_WEIGHT = 6.4;

  /** Less noise than this share of the values' range does a usual step no harm. */
  private static final double HARMLESS = 1e-11;

  /** Over these halvings a kink fades to 1/32 and a root's cusp to 1/6, but noise not to 1/3. */
  private static final int STEADY = 5;

  private static final double FADED = 3;

  /** These bring the points as close as a usual step. A ripple that it resolves is no noise. */
  private static final int TO_USUAL_STEP = 12;

  /** By then a smooth part has faded below anything that matters. */
  private static final int MOST_HALVINGS = 18;

  /** These take a kink's change to 1e-12 of itself, far below the least share that is a stair. */
  private static final int BISECTIONS = 40;

  private static final double LEAST_STAIR = 1e-8;

  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Sample(double place, double[] values) {}

  private final Stencil stencil;
  private final double[] from;
  private final double[] to;
  private final List<Sample> line = new ArrayList<>();
  private final double[] floors;

  /** Samples the line between two multiples of a direction. */
  private Noise(Stencil stencil, double[] direction, double first, double last) {
    this.stencil = stencil;
    from = stencil.x.clone();
    to = stencil.x.clone();
    for (int j = 0; j < from.length; j++) {
      // Functions are often singular at a bound, so the line keeps away from it.
      double margin = Math.min(Math.abs(direction[j]), stencil.upper(j) - stencil.lower(j)) / 4;
      double lower = stencil.lower(j) + margin;
      double upper = stencil.upper(j) - margin;
      double origin = Math.max(lower, Math.min(upper, from[j]));
      from[j] = Math.max(lower, Math.min(upper, origin + first * direction[j]));
      to[j] = Math.max(lower, Math.min(upper, origin + last * direction[j]));
    }
    Arrays.stream(PLACES).forEach(place -> line.add(sample(place)));
    floors = new double[stencil.centre.length];
    for (int i = 0; i < floors.length; i++) {
      double least = Double.POSITIVE_INFINITY;
      double most = Double.NEGATIVE_INFINITY;
      for (Sample sample : line) {
        least = Math.min(least, sample.values[i]);
        most = Math.max(most, sample.values[i]);
      }
      floors[i] = HARMLESS * (most - least) + 2 * TOTAL_WEIGHT * Math.ulp(Math.max(most, -least));
    }
  }

  /**
   * Returns each function's noise about the point, or 0. A second line must confirm it, since one
   * may cross a true jump, such as a penalty for a bad input.
   */
  static double[] around(Stencil stencil) {
    var random = new SplittableRandom(1);
    double[] direction = new double[stencil.x.length];
    for (int j = 0; j < direction.length; j++) {
      double length = Math.min(SPAN * stencil.scale(j, false), stencil.room(j) / 3);
      direction[j] = (stencil.goesAhead(j) ? length : -length) * random.nextDouble(0.7, 1);
    }
    int[] all = IntStream.range(0, stencil.centre.length).toArray();
    double[] noise = new Noise(stencil, direction, 0, 1).jumps(all, TO_USUAL_STEP);
    int[] noisy = Arrays.stream(all).filter(i -> noise[i] > 0).toArray();
    if (noisy.length > 0) {
      double[] second = new Noise(stencil, direction, 1, 2).jumps(noisy, STEADY);
      Arrays.setAll(noise, i -> second[i] > 0 ? Math.max(noise[i], second[i]) : 0);
    }
    return noise;
  }

  /**
   * Returns the jump at the end of a function's flat stretch along one variable, found by
   * bisection; 0 if it leaves that stretch gradually, or not within two steps.
   */
  static double stair(Stencil stencil, int row, int j, double step) {
    double[] point = stencil.x.clone();
    double level = stencil.centre[row];
    double jump = 0;
    for (int side = 1; side >= -1 && !(jump > 0); side -= 2) {
      point[j] =
          Math.max(stencil.lower(j), Math.min(stencil.upper(j), stencil.x[j] + 2 * side * step));
      jump = Math.abs(stencil.valuesAt(point)[row] - level);
    }
    double least = LEAST_STAIR * jump + TOTAL_WEIGHT * Math.ulp(level);
    double on = stencil.x[j];
    double off = point[j];
    for (int k = 0; k < BISECTIONS && jump > least; k++) {
      point[j] = (on + off) / 2;
      double change = Math.abs(stencil.valuesAt(point)[row] - level);
      if (change == 0) {
        on = point[j];
      } else {
        off = point[j];
        jump = change;
      }
    }
    // A rounding is no larger than the value that it leaves, unless that is zero.
    return jump > least && (jump <= Math.abs(level) || level == 0) ? jump : 0;
  }

  /** Returns the jumps of some rows that are still there after some halvings. */
  private double[] jumps(int[] rows, int least) {
    double[] jumps = new double[floors.length];
    int[] open = Arrays.stream(rows).filter(i -> roughness(line, i) > 0).toArray();
    while (open.length > 0 && closeIn(open, least, jumps)) {
      open = Arrays.stream(open).filter(i -> jumps[i] == 0).toArray();
    }
    return jumps;
  }

  /** Halves the line until some row's roughness stays, and records it; false if all of it fades. */
  private boolean closeIn(int[] rows, int least, double[] jumps) {
    List<double[]> history = new ArrayList<>(List.of(roughness(line, rows)));
    List<Sample> stretch = line;
    boolean rough = true;
    boolean found = false;
    for (int halvings = 1; rough && !found && halvings <= MOST_HALVINGS; halvings++) {
      stretch = roughestHalf(stretch, rows, history.get(0));
      double[] now = roughness(stretch, rows);
      history.add(now);
      rough = Arrays.stream(now).anyMatch(size -> size > 0);
      for (int r = 0; r < rows.length && halvings >= least; r++) {
        double before = history.get(halvings - STEADY)[r];
        if (before > 0 && FADED * now[r] > before) {
          jumps[rows[r]] = Math.max(now[r], before);
          found = true;
        }
      }
    }
    return found;
  }

  private List<Sample> roughestHalf(List<Sample> stretch, int[] rows, double[] atFirst) {
    List<Sample> finer = new ArrayList<>(stretch);
    for (int k = stretch.size() - 1; k > 0; k--) {
      finer.add(k, sample((stretch.get(k - 1).place + stretch.get(k).place) / 2));
    }
    List<Sample> roughest = stretch;
    double most = -1;
    for (int k = 0; k < PLACES.length; k++) {
      List<Sample> half = finer.subList(k, k + PLACES.length);
      for (int r = 0; r < rows.length; r++) {
        double share = roughness(half, rows[r]) / atFirst[r];
        if (share > most) {
          most = share;
          roughest = half;
        }
      }
    }
    return roughest;
  }

  private double[] roughness(List<Sample> stretch, int[] rows) {
    return Arrays.stream(rows).mapToDouble(i -> roughness(stretch, i)).toArray();
  }

  /** Returns the size of a row's sixth divided difference; 0 if it is harmless or undefined. */
  private double roughness(List<Sample> stretch, int row) {
    double sum = 0;
    double total = 0;
    for (int k = 0; k < PLACES.length; k++) {
      double product = 1;
      for (int other = 0; other < PLACES.length; other++) {
        product *= other == k ? 1 : stretch.get(k).place - stretch.get(other).place;
      }
      sum += (stretch.get(k).values[row] - stretch.get(0).values[row]) / product;
      total += 1 / Math.abs(product);
    }
    double size = TOTAL_WEIGHT * Math.abs(sum) / total;
    return size > floors[row] && Double.isFinite(size) ? size : 0;
  }

  private Sample sample(double place) {
    double[] point = new double[from.length];
    Arrays.setAll(point, j -> from[j] + place * (to[j] - from[j]));
    return new Sample(place, stencil.valuesAt(point));
  }
}
