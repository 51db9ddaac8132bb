package dev.tiller.internal.model.derivative;

import dev.tiller.internal.model.expression.ModelData;
import java.lang.ref.SoftReference;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** The inside of a model, which only the library sees. */
public final class ModelStore {
  private final ModelData data;
  private final ToIntFunction<Object> nodes;
  private final Function<ModelStore, Object> models;

  /** For a twin, the store that keeps the set-up. */
  private final @Nullable ModelStore origin;

  /** For a twin, the model that the handles belong to. */
  private final @Nullable Object owner;

  /**
   * A plan is as large as its model, so one that no solver holds gives way when memory is short.
   */
  private @Nullable SoftReference<Plan> kept;

  /** The first step towards the next plan, and the version of the structure that it is for. */
  private @Nullable Cuts cuts;

  private long cutsVersion;

  private final Map<Class<?>, SoftReference<?>> others = new HashMap<>();

  /** Creates an empty store. The API imports this package, so its types are objects here. */
  public ModelStore(ToIntFunction<Object> nodes, Function<ModelStore, Object> models) {
    this.nodes = nodes;
    this.models = models;
    data = new ModelData();
    origin = null;
    owner = null;
  }

  private ModelStore(ModelStore other, Object model) {
    nodes = other.nodes;
    models = other.models;
    data = new ModelData(other.data);
    origin = other.original();
    owner = other.owner(model);
  }

  /** Returns a model with these functions and this set-up, and its own copy of the inputs. */
  public Object twin(Object model) {
    return models.apply(new ModelStore(this, model));
  }

  /** Returns the model that this store's model is a twin of, or else that model itself. */
  public Object owner(Object model) {
    return owner == null ? model : owner;
  }

  /** Returns the live data. */
  public ModelData data() {
    return data;
  }

  /** Returns the store that this one is a twin of, or else itself. */
  public ModelStore original() {
    return origin == null ? this : origin;
  }

  /** Returns the plan of the present functions. Threads that ask at once wait for one set-up. */
  public synchronized Plan plan() {
    if (origin != null) {
      return origin.plan();
    }
    Plan plan = kept == null ? null : kept.get();
    if (plan == null || !plan.isCurrent()) {
      plan = new Plan(data, cuts());
      cuts = null;
      kept = new SoftReference<>(plan);
    }
    return plan;
  }

  /** Returns whether some function has a large expression within a nonlinear one, or shares one. */
  public synchronized boolean hasIntermediates() {
    if (origin != null) {
      return origin.hasIntermediates();
    }
    Plan plan = kept == null ? null : kept.get();
    return (plan != null && plan.isCurrent())
        ? plan.hasIntermediates
        : cuts().intermediates().size() > 0;
  }

  private Cuts cuts() {
    if (cuts == null
        || cutsVersion != data.structureVersion()
        || cuts.functions.parameterCount() != data.parameterCount()) {
      data.graph().trim();
      cuts = new Cuts(Functions.of(data));
      cutsVersion = data.structureVersion();
    }
    return cuts;
  }

  /** Returns the one piece of other set-up of a kind, which is kept as the plan is. */
  public synchronized <T> T shared(Class<T> kind, Supplier<T> maker) {
    if (origin != null) {
      return origin.shared(kind, maker);
    }
    SoftReference<?> reference = others.get(kind);
    Object held = reference == null ? null : reference.get();
    if (held != null) {
      return kind.cast(held);
    }
    T piece = maker.get();
    others.put(kind, new SoftReference<>(piece));
    return piece;
  }

  /** Drops the kept plan, and the other set-up. */
  public synchronized void forgetPlan() {
    kept = null;
    cuts = null;
    others.clear();
  }

  /** Returns the node of one of the model's expressions, or -1 for a constant of no model. */
  public int node(Object expression) {
    return nodes.applyAsInt(expression);
  }
}
