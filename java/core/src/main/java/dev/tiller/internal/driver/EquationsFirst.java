package dev.tiller.internal.driver;

import dev.tiller.internal.driver.Leg.Entry;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.method.newton.NewtonMethod;
import dev.tiller.internal.reformulation.scaling.Scale;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.run.Step;
import dev.tiller.solve.BarrierOptions;
import dev.tiller.solve.Count;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Method;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The part of {@code auto}'s policy that has the equations solved by themselves: at the outset if
 * they leave nothing to choose, and with more effort when the methods find no feasible point.
 */
final class EquationsFirst {
  /** The equalities must be this many times the inequalities, and the variables that they leave. */
  private static final int MAJORITY = 3;

  /** Most runs that succeed by themselves have been feasible by this iteration. */
  private static final int TROUBLE = 200;

  private final Run run;
  private final Scales scales;
  private final StandardForm plain;
  private final Leg first;
  private final boolean suited;
  private final long begun;
  private boolean spent;

  /** What would have come next, and will if the equations stay unsolved. */
  private @Nullable Leg deferred;

  /** The outcome that would have ended the run, for as long as nothing better has come of it. */
  private @Nullable Outcome setback;

  EquationsFirst(Run run, Scales scales, Leg first) {
    this.run = run;
    this.scales = scales;
    this.first = first;
    plain = scales.plain;
    begun = run.meter.count(Count.ITERATIONS);
    int freedom = NewtonMethod.freedom(plain);
    int equalities = plain.n - freedom;
    // Elsewhere a root of the equations says little about where the feasible points are.
    suited =
        run.options.get(GeneralOptions.METHOD) == Method.AUTO
            && equalities >= MAJORITY * Math.max(freedom, plain.m - equalities);
  }

  /** Rules out the second, more persistent try. */
  void forgoBlocks() {
    spent = true;
  }

  /** Returns the first leg of the run. */
  Leg first() {
    if (!suited || NewtonMethod.freedom(plain) != 0 || !NewtonMethod.applies(plain)) {
      return first;
    }
    deferred = fromStart(first.entry(), null);
    return fromStart(Entry.EQUATIONS, first.arrival());
  }

  /**
   * Returns the leg that the rest of the policy has chosen, or a try at the equations before it.
   */
  @Nullable Leg before(@Nullable Leg next, Outcome outcome) {
    boolean over = !run.mayGoOn() || run.meter.count(Count.ITERATIONS) == begun;
    boolean trouble = next == null || run.meter.count(Count.ITERATIONS) >= begun + TROUBLE;
    if (!suited || spent || over || !trouble || run.judge.hasSeenFeasible()) {
      return next;
    }
    spent = true;
    boolean linear = // then the start makes no difference
        IntStream.range(0, plain.m).filter(plain.rows::isEquality).allMatch(plain.stage::isLinear);
    if (linear || !NewtonMethod.applies(plain)) {
      return next;
    }
    deferred = next;
    setback = next == null ? outcome : null;
    return fromStart(Entry.BLOCKS, null);
  }

  /** Returns the leg that takes over from the equations, or null if there is none. */
  @Nullable Leg after(Formulation now) {
    if (!now.hasSolvedEquations()) {
      return deferred;
    }
    setback = null;
    // A cold entry would push the point off its bounds, and so off the equations.
    Point root = now.unscale(Objects.requireNonNull(now.point()));
    Scale scale = scales.atStart(root, 0).get(0);
    boolean settled = NewtonMethod.freedom(plain) == 0 && run.judge.hasSeenFeasible();
    double barrier = settled ? 0 : run.options.get(BarrierOptions.INITIAL_BARRIER);
    return new Leg(first.method(), scale, root, Entry.WARM, barrier, null);
  }

  /** Returns why the run has ended: a vain try at the equations is not the reason. */
  Outcome reason(Outcome last) {
    return setback != null && Outcome.isStuck(last) ? setback : last;
  }

  private Leg fromStart(Entry entry, @Nullable Step arrival) {
    return new Leg(first.method(), first.scale(), first.start(), entry, 0, arrival);
  }
}
