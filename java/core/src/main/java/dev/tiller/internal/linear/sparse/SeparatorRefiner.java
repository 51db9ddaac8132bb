package dev.tiller.internal.linear.sparse;

import static dev.tiller.internal.linear.sparse.Separator.LEFT;
import static dev.tiller.internal.linear.sparse.Separator.MIDDLE;
import static dev.tiller.internal.linear.sparse.Separator.RIGHT;

import java.util.Arrays;

/**
 * Improves vertex separators in the manner of Fiduccia and Mattheyses. A pass moves separator
 * vertices to one side, best gain first, each pulling its neighbours on the other side into the
 * separator. It goes on uphill for a while, and then returns to the best split that it saw.
 */
final class SeparatorRefiner {
  private static final int MAX_PASSES = 12;
  private static final int MAX_UPHILL_MOVES = 300;

  private final Cancellation cancellation;

  /** What the separator loses when a vertex of it moves. It only rises during a pass. */
  private final int[] gain;

  /** The vertices that changed sides: v if it left the separator, ~v if it entered. */
  private final int[] log;

  private int logged;

  /** A max-heap of gains over tickets. Later tickets win ties, which keeps the moves together. */
  private long[] heap = new long[64];

  private int[] ticketHolder = new int[64];
  private int heapSize;
  private int tickets;

  SeparatorRefiner(int maxSize, Cancellation cancellation) {
    this.cancellation = cancellation;
    gain = new int[maxSize];
    log = new int[2 * maxSize];
  }

  Separator refine(Separator separator) {
    byte to = separator.weight[LEFT] < separator.weight[RIGHT] ? LEFT : RIGHT;
    for (int pass = 0, idle = 0; pass < MAX_PASSES && idle < 2; pass++) {
      idle = improve(separator, to) ? 0 : idle + 1;
      to = opposite(to);
    }
    return separator;
  }

  private static byte opposite(byte side) {
    return side == LEFT ? RIGHT : LEFT;
  }

  private boolean improve(Separator separator, byte to) {
    byte from = opposite(to);
    offerAll(separator, from);
    int patience = Math.min(MAX_UPHILL_MOVES, 2 * heapSize);
    double bestCost = separator.cost();
    int bestLogged = 0;
    logged = 0;
    for (int uphill = 0; uphill < patience && heapSize > 0; ) {
      int vertex = poll();
      if (separator.side[vertex] == MIDDLE) {
        move(separator, vertex, from, to);
        uphill++;
        double cost = separator.cost();
        if (cost < bestCost) {
          bestCost = cost;
          bestLogged = logged;
          uphill = 0;
        }
      }
    }
    while (logged > bestLogged) {
      int entry = log[--logged];
      separator.move(entry < 0 ? ~entry : entry, entry < 0 ? from : MIDDLE);
    }
    cancellation.advance(separator.side.length + 16L * tickets);
    return bestLogged > 0;
  }

  private void offerAll(Separator separator, byte from) {
    heapSize = 0;
    tickets = 0;
    byte[] side = separator.side;
    for (int vertex = 0; vertex < side.length; vertex++) {
      if (side[vertex] == MIDDLE) {
        rate(separator, vertex, from, 0);
      }
    }
  }

  private void move(Separator separator, int vertex, byte from, byte to) {
    Graph graph = separator.graph.graph();
    separator.move(vertex, to);
    log[logged++] = vertex;
    for (int p = graph.start()[vertex], end = graph.start()[vertex + 1]; p < end; p++) {
      int other = graph.adjacent()[p];
      if (separator.side[other] == from) {
        separator.move(other, MIDDLE);
        log[logged++] = ~other;
        rate(separator, other, from, separator.graph.vertexWeight()[other]);
      }
    }
  }

  /** Offers a separator vertex, and raises the gain of its separator neighbours by the relief. */
  private void rate(Separator separator, int vertex, byte from, int relief) {
    Graph graph = separator.graph.graph();
    int[] weight = separator.graph.vertexWeight();
    int sum = weight[vertex];
    for (int p = graph.start()[vertex], end = graph.start()[vertex + 1]; p < end; p++) {
      int other = graph.adjacent()[p];
      if (separator.side[other] == from) {
        sum -= weight[other];
      } else if (relief > 0 && separator.side[other] == MIDDLE) {
        offer(other, gain[other] + relief);
      }
    }
    offer(vertex, sum);
  }

  private void offer(int vertex, int newGain) {
    if (tickets == heap.length) {
      heap = Arrays.copyOf(heap, 2 * tickets);
      ticketHolder = Arrays.copyOf(ticketHolder, 2 * tickets);
    }
    gain[vertex] = newGain;
    ticketHolder[tickets] = vertex;
    long key = ((long) newGain << 32) | tickets++;
    int hole = heapSize++;
    while (hole > 0 && heap[(hole - 1) / 2] < key) {
      heap[hole] = heap[(hole - 1) / 2];
      hole = (hole - 1) / 2;
    }
    heap[hole] = key;
  }

  private int poll() {
    int vertex = ticketHolder[(int) heap[0]];
    long key = heap[--heapSize];
    int hole = 0;
    for (int child = 1; child < heapSize; child = 2 * hole + 1) {
      child += child + 1 < heapSize && heap[child + 1] > heap[child] ? 1 : 0;
      if (heap[child] < key) {
        break;
      }
      heap[hole] = heap[child];
      hole = child;
    }
    heap[hole] = key;
    return vertex;
  }
}
