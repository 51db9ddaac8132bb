package dev.tiller.internal.model.derivative;

import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.internal.support.store.CompressedRows;
import dev.tiller.internal.support.store.SharedSetUp;
import dev.tiller.problem.Sense;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import org.jspecify.annotations.Nullable;

/**
 * How to evaluate a model's functions and derivatives, for any {@link Inputs}. No evaluation writes
 * to it, so threads share one, each through its own {@link DifferentiatedModel}. The Hessian is set
 * up on first use, so a model whose Hessian is dense can still be solved without it.
 */
public final class Plan {
  /** With so many first derivatives, the Hessian's set-up takes about a millisecond. */
  private static final int ENTRIES_FOR_THREAD = 30_000;

  final ModelData data;
  final Functions functions;
  final Sense sense;
  final boolean hasIntermediates;
  final Rows rows;
  final Jacobian jacobian;
  final @Nullable FormJacobian formJacobian;
  final CompressedRows jacobianRows;
  final int[] intermediatesByLevel;
  final SharedSetUp shared = new SharedSetUp();

  private final long structureVersion;
  private final Object hessianLock = new Object();
  private @Nullable SecondOrder hessian;
  private @Nullable Snapshot snapshot;

  /** The Hessian's plan, with its last step if there are forms. */
  record SecondOrder(HessianStructure inner, @Nullable FormHessian outer) {
    CompressedRows pattern() {
      return outer == null ? inner.pattern : outer.pattern;
    }
  }

  /** The inputs, with their version. */
  private record Snapshot(long version, Inputs inputs) {}

  Plan(ModelData data, Cuts cuts) {
    this.data = data;
    functions = cuts.functions;
    sense = data.sense();
    hasIntermediates = cuts.intermediates().size() > 0;
    structureVersion = data.structureVersion();
    rows = Decomposer.decompose(cuts);
    jacobian = new Jacobian(rows);
    boolean dense = rows.forms.count() > 0;
    CompressedRows inner = jacobian.pattern(dense ? rows.base : functions.activeCount());
    formJacobian = dense ? new FormJacobian(rows.forms, inner, functions.activeCount()) : null;
    jacobianRows = formJacobian == null ? inner : formJacobian.pattern;
    intermediatesByLevel = sortByLevel(rows.levels);
  }

  /** Returns whether the model still has the same variables, constraints and objective. */
  public boolean isCurrent() {
    return structureVersion == data.structureVersion();
  }

  /** Returns a snapshot of the model's present inputs. */
  public synchronized Inputs inputs() {
    Snapshot last = snapshot;
    if (last == null || last.version != data.inputsVersion()) {
      last = new Snapshot(data.inputsVersion(), readInputs(data));
      snapshot = last;
    }
    return last.inputs;
  }

  /** Returns a snapshot of the present inputs of the model, or of a twin of it. */
  public Inputs inputsOf(ModelData source) {
    return source.equals(data) ? inputs() : readInputs(source);
  }

  private Inputs readInputs(ModelData source) {
    int n = functions.variableCount();
    int m = functions.constraintCount();
    return new Inputs(
        source.variables().ranges(n),
        source.constraints().ranges(m),
        source.starts(n),
        source.parameterValues(),
        source.variables().nominals(n),
        source.constraints().nominals(m),
        source.nominalObjective());
  }

  /**
   * Lets a spare thread set up the Hessian, where that is worth waking it and sure to be sparse. If
   * it comes late or fails, the first use does the work, and meets the same failure.
   */
  public void prepareHessian() {
    if (!hasIntermediates && rows.entryCount() >= ENTRIES_FOR_THREAD) {
      ForkJoinPool.commonPool().execute(ForkJoinTask.adapt((Runnable) this::hessian));
    }
  }

  SecondOrder hessian() {
    synchronized (hessianLock) {
      return hessianOnce();
    }
  }

  private SecondOrder hessianOnce() {
    if (hessian == null) {
      int order = functions.activeCount();
      boolean dense = rows.forms.count() > 0;
      var inner = new HessianStructure(rows, dense ? rows.base : order);
      hessian =
          new SecondOrder(inner, dense ? new FormHessian(rows.forms, inner.pattern, order) : null);
    }
    return hessian;
  }

  /** Keeps the order within a level, where one intermediate may be a linear term of a later one. */
  private static int[] sortByLevel(int[] levels) {
    int[] starts = new int[levels.length + 1];
    for (int level : levels) {
      starts[level + 1]++;
    }
    for (int level = 1; level < starts.length; level++) {
      starts[level] += starts[level - 1];
    }
    int[] order = new int[levels.length];
    for (int row = 0; row < levels.length; row++) {
      order[starts[levels[row]]++] = row;
    }
    return order;
  }
}
