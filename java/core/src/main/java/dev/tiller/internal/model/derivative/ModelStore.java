package dev.tiller.internal.model.derivative;

import dev.tiller.internal.model.expression.ModelData;
import java.util.function.ToIntFunction;

/** The inside of a model, which only the library sees. */
public final class ModelStore {
  private final ModelData data = new ModelData();
  private final ToIntFunction<Object> nodes;

  /** Creates an empty store. The API imports this package, so its expressions are objects here. */
  public ModelStore(ToIntFunction<Object> nodes) {
    this.nodes = nodes;
  }

  /** Returns the live data. */
  public ModelData data() {
    return data;
  }

  /** Returns the node of one of the model's expressions, or -1 for a constant of no model. */
  public int node(Object expression) {
    return nodes.applyAsInt(expression);
  }
}
