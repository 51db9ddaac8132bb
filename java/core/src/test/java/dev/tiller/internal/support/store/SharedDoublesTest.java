package dev.tiller.internal.support.store;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SharedDoublesTest {
  private final SharedDoubles list = new SharedDoubles();

  SharedDoublesTest() {
    list.add(1);
    list.add(2);
  }

  @Test
  void aSnapshotIsSharedUntilAChangeAndNeverSeesIt() {
    double[] before = list.snapshot(2);
    assertThat(list.snapshot(2)).isSameAs(before);
    list.set(0, 5);
    double[] between = list.snapshot(2);
    list.add(3);
    list.set(1, 6);
    assertThat(before).containsExactly(1, 2);
    assertThat(between).containsExactly(5, 2);
    assertThat(list.snapshot(2)).containsExactly(5, 6);
    assertThat(list.snapshot(3)).containsExactly(5, 6, 3);
  }

  @Test
  void aCopyAndItsOriginalChangeApart() {
    var first = new SharedDoubles(list);
    var second = new SharedDoubles(list);
    first.set(0, 7);
    list.set(1, 8);
    assertThat(first.snapshot(2)).containsExactly(7, 2);
    assertThat(second.snapshot(2)).containsExactly(1, 2);
    assertThat(list.snapshot(2)).containsExactly(1, 8);
  }
}
