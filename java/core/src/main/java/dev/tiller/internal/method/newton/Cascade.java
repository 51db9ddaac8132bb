package dev.tiller.internal.method.newton;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.method.newton.Search.Kind;
import dev.tiller.internal.structure.Blocks;
import dev.tiller.internal.structure.Columns;
import dev.tiller.internal.structure.Matching;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;

/**
 * Solves the equations in the order of their block-triangular form, a level at a time. The
 * variables that no row needs stay at their start, until a block has no root without them.
 */
final class Cascade {
  /** A level costs a few evaluations of the whole model, so more than this many are merged. */
  private static final int MOST_STAGES = 64;

  /** How many short steps in a row show that a block's search leads nowhere. */
  private static final int PATIENCE = 4;

  /** A variable whose bounds are this many times its value apart is as good as free. */
  private static final double WIDE = 1000;

  /** A term's size counts in the matching by this power: at a poor start it is a weak sign. */
  private static final double TERM_POWER = 0.1;

  /** Defaults repeat, so a start that no other variable has was chosen, and has this merit. */
  private static final double DELIBERATE = 1e-3;

  /** A root at this many times a variable's size comes of a pivot that is only round-off. */
  private static final double WILD = 1e12;

  /** One way to attack a block: the kind of step, the nudge to its start, and the most steps. */
  private record Attempt(Kind kind, double nudge, int steps) {}

  private static final Attempt PLAIN = new Attempt(Kind.DAMPED, 0, 40);

  /** Derivatives often vanish, or are infinite, at a start of zeros or on a bound. */
  private static final Attempt NUDGED = new Attempt(Kind.DAMPED, 1e-2, 40);

  private static final Attempt BOLD = new Attempt(Kind.BOLD, 0, 30);
  private static final Attempt NUDGED_BOLD = new Attempt(Kind.BOLD, 1e-2, 30);

  private final Equations system;
  private final int[] equalities;
  private final Matching matching;

  /** For each level, the rows of each of its blocks. */
  private final List<List<int[]>> levels = new ArrayList<>();

  /** Orders some rows, which have the given pattern, by the Jacobian at the system's point. */
  Cascade(Equations system, int[] equalities, RowPattern pattern) {
    this.system = system;
    this.equalities = equalities;
    matching = Matching.preferring(pattern, merits(pattern));
    var blocks = new Blocks(matching);
    for (int b = 0; b < blocks.count(); b++) {
      if (blocks.level(b) == levels.size()) {
        levels.add(new ArrayList<>());
      }
      levels.get(blocks.level(b)).add(blocks.rows(b));
    }
  }

  /**
   * Rates each entry as a way to determine its variable. A variable that many rows use, or that has
   * narrow bounds or a start of its own, is likely to be one that the modeller chooses, and is
   * better held. So is one whose term is too small for its row to say much about it.
   */
  private double[] merits(RowPattern pattern) {
    Box bounds = system.form.bounds;
    int[] uses = Columns.of(pattern).start();
    double[] merits = new double[pattern.size()];
    double[] x = system.point.x;
    var repeats = new HashMap<Double, Integer>();
    Arrays.stream(x).forEach(value -> repeats.merge(value, 1, Integer::sum));
    for (int i = 0; i < equalities.length; i++) {
      int offset = system.form.jacobian.start[equalities[i]] - pattern.start[i];
      for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
        int j = pattern.column[p];
        double room = (bounds.upper[j] - bounds.lower[j]) / (WIDE * Math.abs(system.point.x[j]));
        boolean boxed = Double.isFinite(bounds.upper[j] - bounds.lower[j]);
        double term = Math.abs(system.point.jacobian[p + offset]) * system.sizes[j];
        merits[p] =
            (Double.isFinite(term) ? Math.pow(term, TERM_POWER) : 0)
                * (boxed ? Math.min(0.1, room) : 1)
                * (repeats.getOrDefault(x[j], 0) == 1 ? DELIBERATE : 1)
                / (uses[j + 1] - uses[j]);
      }
    }
    return merits;
  }

  /** Returns whether there is more than one block. */
  boolean splits() {
    return levels.size() > 1 || levels.get(0).size() > 1;
  }

  /**
   * Returns whether every block was solved.
   *
   * @param persistent whether a block that resists is tried again in other ways
   */
  boolean solve(boolean persistent) {
    int merged = (levels.size() + MOST_STAGES - 1) / MOST_STAGES;
    for (int from = 0; from < levels.size(); from += merged) {
      if (!solve(from, Math.min(levels.size(), from + merged), persistent)) {
        return false;
      }
    }
    return true;
  }

  /** Solves some levels as one block, or else each half of them in turn. */
  private boolean solve(int from, int to, boolean persistent) {
    if (!system.mayGoOn()) {
      return false;
    }
    if (to - from > 1) {
      int middle = (from + to) >>> 1;
      return attack(List.of(block(rows(from, to))), PLAIN).isEmpty()
          || (solve(from, middle, persistent) && solve(middle, to, persistent));
    }
    List<Block> failed = attack(levels.get(from).stream().map(this::block).toList(), PLAIN);
    return failed.isEmpty()
        || (persistent && (release(to) || attack(attack(failed, NUDGED), NUDGED_BOLD).isEmpty()));
  }

  private int[] rows(int from, int to) {
    return levels.subList(from, to).stream()
        .flatMap(List::stream)
        .flatMapToInt(Arrays::stream)
        .toArray();
  }

  private Block block(int[] rows) {
    return new Block(
        system,
        Arrays.stream(rows).map(i -> equalities[i]).toArray(),
        Arrays.stream(rows).map(matching::columnOf).toArray());
  }

  /** Tries some independent blocks. Returns those that stay unsolved, back where they began. */
  private List<Block> attack(List<Block> stage, Attempt attempt) {
    List<double[]> starts = stage.stream().map(Block::position).toList();
    if (attempt.nudge > 0 && !stage.isEmpty()) {
      stage.forEach(block -> block.nudge(attempt.nudge));
      system.refresh();
    }
    List<Search> searches =
        stage.stream()
            .map(b -> new Search(b, attempt.kind, Search.TOLERANCE, attempt.steps, PATIENCE))
            .toList();
    system.pursue(searches, 'b');
    boolean free = matching.size() < system.form.n;
    List<Block> failed = new ArrayList<>();
    for (int k = 0; k < stage.size() && system.ending() == null; k++) {
      Block block = stage.get(k);
      if (!searches.get(k).isSolved() || (free && block.exceeds(WILD))) {
        block.moveTo(starts.get(k));
        failed.add(block);
      }
    }
    if (!failed.isEmpty()) {
      system.refresh();
    }
    return failed;
  }

  /**
   * Solves the first levels together, by the shortest steps in their own and the held variables.
   */
  private boolean release(int count) {
    int[] rows = Arrays.stream(rows(0, count)).map(i -> equalities[i]).toArray();
    RowPattern pattern = system.form.jacobian;
    int[] columns =
        Arrays.stream(rows)
            .flatMap(i -> Arrays.stream(pattern.column, pattern.start[i], pattern.start[i + 1]))
            .distinct()
            .toArray();
    return columns.length > rows.length
        && attack(attack(List.of(new Block(system, rows, columns)), PLAIN), BOLD).isEmpty();
  }
}
