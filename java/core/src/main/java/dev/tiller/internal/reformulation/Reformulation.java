package dev.tiller.internal.reformulation;

import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.Stage;

/**
 * One link of the chain. It is immutable, offers the problem that the next link sees, and maps
 * points, multipliers and certificates both ways. Nothing else knows its factors or its indices.
 */
public interface Reformulation {
  /** Returns the problem that the next link sees, with work space of its own. */
  Stage.Sparse offer(Stage.Sparse outer);

  /** Returns the same for a problem given by operators. */
  Stage.MatrixFree offer(Stage.MatrixFree outer);

  /** Maps a point of the outer problem to the offered one. */
  Point forward(Point outer);

  /** Maps a point of the offered problem to the outer one. */
  Point back(Point inner);
}
