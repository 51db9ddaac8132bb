package dev.tiller.internal.linear.sparse;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class AuctionTest {
  private static Pairs run(Patterns matrix) {
    return new Auction(matrix.pattern(), matrix.values()).run(new Cancellation(() -> false));
  }

  @Test
  void aConstraintGivesWayToOneThatHasNoOtherChoice() {
    Pairs pairs = run(new Patterns(4, 2).add(2, 0, 1).add(2, 1, 0.5).add(3, 0, 0.5));
    assertThat(pairs.mate()).containsExactly(3, 2, 1, 0);
    assertThat(pairs.forced()).isTrue();
  }

  @Test
  void goodDiagonalsStaySingle() {
    Pairs pairs = run(new Patterns(2, 1).add(0, 0, 1).add(1, 1, -1).add(1, 0, 1));
    assertThat(pairs.count()).isZero();
    assertThat(pairs.forced()).isFalse();
  }

  @Test
  void tiesAmongTooManyBiddersEndInLinearWork() {
    int n = 5000;
    var random = new Random(1);
    var matrix = new Patterns(3 * n, n);
    for (int row = n; row < 3 * n; row++) {
      matrix.add(row, row % n, 1).add(row, random.nextInt(n), 1).add(row, random.nextInt(n), 1);
    }
    var polls = new AtomicInteger();
    Pairs pairs =
        new Auction(matrix.pattern(), matrix.values())
            .run(new Cancellation(() -> polls.incrementAndGet() < 0));
    assertThat(pairs.count()).isEqualTo(n);
    assertThat(polls.get()).as("work, in units of 50,000 entries").isLessThan(50);
  }
}
