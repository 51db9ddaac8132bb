package dev.tiller.internal.format.sif;

import dev.tiller.internal.format.sif.Parameters.Index;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A do-loop (section 3.2.4). Its range is fixed when it is entered. */
final class Loop implements Runnable {
  private final Card card;
  private final Budget budget;
  private final Index index;
  private final Index first;
  private final Index last;
  private final List<Runnable> body = new ArrayList<>();
  private final List<Loop> inner = new ArrayList<>();

  /** The integers that change within this loop, inner loops included. */
  private final Set<Index> assigned = new HashSet<>();

  private @Nullable Index increment;

  Loop(Card card, Parameters parameters, Budget budget) {
    this.card = card;
    this.budget = budget;
    this.index = parameters.integer(card.name(2));
    this.first = parameters.integer(card.name(3));
    this.last = parameters.integer(card.name(5));
    assigned.add(index);
  }

  Card card() {
    return card;
  }

  void incrementBy(Index step) {
    increment = step;
  }

  void add(Runnable statement) {
    body.add(statement);
    if (statement instanceof Loop loop) {
      inner.add(loop);
      assigned.addAll(loop.assigned);
      budget.store(card, 2 * Budget.ENTRY_BYTES * loop.assigned.size());
    }
  }

  void noteAssignment(Index target) {
    assigned.add(target);
  }

  @Override
  public void run() {
    int step = step();
    if (step == 0) {
      throw card.error("runaway loop: the increment of '" + card.field(2) + "' is zero");
    }
    long passes = passes();
    if (passes == 0) {
      return;
    }
    budget.foresee(card, certainCards(assigned));
    int value = first.get(card);
    for (long pass = 0; pass < passes; pass++, value += step) {
      budget.execute(card, body.size() + 1L);
      index.set(value);
      for (Runnable statement : body) {
        statement.run();
      }
    }
  }

  private int step() {
    return increment == null ? 1 : increment.get(card);
  }

  private long passes() {
    long step = step();
    return Math.max(0, Math.floorDiv(last.get(card) - (long) first.get(card), step) + 1);
  }

  /** A lower bound on the cards to execute, from the loops whose range is already certain. */
  private double certainCards(Set<Index> changing) {
    long passes = passes();
    if (passes == 0) {
      return 0;
    }
    double perPass = body.size() + 1.0;
    for (Loop loop : inner) {
      if (loop.hasCertainRange(changing)) {
        perPass += loop.certainCards(changing);
      }
    }
    return (double) passes * perPass;
  }

  private boolean hasCertainRange(Set<Index> changing) {
    return isCertain(first, changing)
        && isCertain(last, changing)
        && (increment == null || (isCertain(increment, changing) && step() != 0));
  }

  private static boolean isCertain(Index bound, Set<Index> changing) {
    return bound.isDefined() && !changing.contains(bound);
  }
}
