package dev.tiller.internal.support.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SubsetTest {
  @Test
  void agreesWithAListOfIndices() {
    var random = new Random(1);
    for (int round = 0; round < 200; round++) {
      int size = random.nextInt(40);
      double share = random.nextInt(11) / 10.0;
      int[] kept = IntStream.range(0, size).filter(k -> random.nextDouble() < share).toArray();
      Subset subset = Subset.of(size, kept);
      double[] outer = random.doubles(size, 1, 2).toArray();
      double[] inner = new double[kept.length];
      double[] back = new double[size];
      subset.gather(outer, inner);
      subset.scatter(inner, back);

      assertThat(IntStream.range(0, subset.size).map(subset::get).toArray()).isEqualTo(kept);
      assertThat(inner).isEqualTo(Arrays.stream(kept).mapToDouble(k -> outer[k]).toArray());
      int[] places = subset.places();
      for (int k = 0; k < size; k++) {
        assertThat(places[k]).isEqualTo(Math.max(-1, Arrays.binarySearch(kept, k)));
        assertThat(back[k]).isEqualTo(places[k] < 0 ? 0 : outer[k]);
      }
    }
  }

  @Test
  void aSecondSubsetCountsOnFromTheFirst() {
    Subset both = new Subset(3, 2).followedBy(new Subset(3, 0));
    assertThat(both.isSame(Subset.of(6, new int[] {0, 1, 4, 5}))).isTrue();
  }
}
