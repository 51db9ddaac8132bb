package dev.tiller.internal.reformulation;

import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.Stage;
import java.util.ArrayList;
import java.util.List;

/**
 * Links in a row, the user's end first.
 *
 * @param links none for the user's own problem
 */
public record Chain(List<Reformulation> links) implements Reformulation {
  /** The chain that changes nothing. */
  public static final Chain EMPTY = new Chain(List.of());

  /** Returns this chain with one more link. */
  public Chain then(Reformulation link) {
    List<Reformulation> longer = new ArrayList<>(links);
    longer.add(link);
    return new Chain(List.copyOf(longer));
  }

  @Override
  public Stage.Sparse offer(Stage.Sparse outer) {
    Stage.Sparse stage = outer;
    for (Reformulation link : links) {
      stage = link.offer(stage);
    }
    return stage;
  }

  @Override
  public Stage.MatrixFree offer(Stage.MatrixFree outer) {
    Stage.MatrixFree stage = outer;
    for (Reformulation link : links) {
      stage = link.offer(stage);
    }
    return stage;
  }

  @Override
  public Point forward(Point outer) {
    Point point = outer;
    for (Reformulation link : links) {
      point = link.forward(point);
    }
    return point;
  }

  @Override
  public Point back(Point inner) {
    Point point = inner;
    for (int k = links.size() - 1; k >= 0; k--) {
      point = links.get(k).back(point);
    }
    return point;
  }
}
