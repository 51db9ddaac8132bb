package dev.tiller.internal.driver;

import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.reformulation.Chain;
import dev.tiller.internal.reformulation.DiagonalMap;
import dev.tiller.internal.start.DomainProjection;
import dev.tiller.internal.start.StartSearch;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.Result;
import dev.tiller.solve.Termination;
import dev.tiller.solve.WarmStart;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Solves again from a point nearby, if a solve could not evaluate its start. */
final class UndefinedStart {
  /** The note names this many of the variables that were moved. */
  private static final int MOST_NAMES = 3;

  private UndefinedStart() {}

  /**
   * Solves from a warm start or the problem's own, and if that is undefined, from a moved one.
   *
   * @param domains gives the projection for a model, and null for callbacks
   */
  static Driver.Solved solve(
      Driver driver,
      Subject subject,
      @Nullable WarmStart warmStart,
      Supplier<@Nullable DomainProjection> domains,
      Function<@Nullable WarmStart, Driver.Solved> attempt) {
    Driver.Solved first = attempt.apply(warmStart);
    Result result = first.result();
    if (result.termination() != Termination.EVALUATION_ERROR) {
      return first;
    }
    UserStage user = subject.user();
    double[] start = user.start(warmStart).x();
    user.variables().pushInside(start, 0);
    Chain chain = Chain.EMPTY.then(DiagonalMap.withoutFixed(user));
    var search =
        new StartSearch(subject.form(chain), chain, user.nominal().x(), driver::isCancelled);
    double[] moved;
    try {
      moved = search.find(user, start, domains.get());
    } catch (CancellationException e) {
      if (!driver.isCancelled()) {
        throw e; // not ours: a callback threw it
      }
      return first;
    }
    if (moved == null || Arrays.equals(moved, start)) {
      return first;
    }
    user.moveStart(moved);
    driver.remark(describe(user, start, moved));
    return attempt.apply(null);
  }

  private static String describe(UserStage user, double[] start, double[] moved) {
    int[] changed = Vectors.indices(start.length, j -> start[j] != moved[j]);
    String moves =
        Arrays.stream(changed)
            .limit(MOST_NAMES)
            .mapToObj(j -> String.format(Locale.ROOT, "%s to %.6g", user.variableName(j), moved[j]))
            .collect(Collectors.joining(", "));
    int more = changed.length - MOST_NAMES;
    return "a function or derivative is undefined at the start, so it was moved: "
        + moves
        + (more > 0 ? ", and " + more + " more" : "");
  }
}
