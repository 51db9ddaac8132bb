package dev.tiller.internal.format.sif;

/**
 * The limits on one decoding. A few cards can ask for any amount of time and memory, so both are
 * counted as they are spent.
 */
public final class Budget {
  /** The most cards that one decoding executes, counting each pass through a loop. */
  public static final long STEPS = 1_000_000_000L;

  static final int LINE_LENGTH = 10_000;
  static final int LOOP_DEPTH = 32;
  static final int EXPRESSION_DEPTH = 100;

  /** Estimates of the heap that each thing takes until the model is built. */
  static final long CARD_BYTES = 200;

  static final long NAME_BYTES = 240;
  static final long CALL_BYTES = 80;
  static final long ENTRY_BYTES = 24;

  /** With no more than this, no array of the decoder or the model can outgrow an int. */
  private static final long MOST_BYTES = 16L << 30;

  private final long stepLimit;
  private final long byteLimit;
  private long steps;
  private long bytes;

  /** Allows so many executed cards and so many bytes of heap. */
  Budget(long stepLimit, long byteLimit) {
    this.stepLimit = stepLimit;
    this.byteLimit = byteLimit;
  }

  /** Allows so many executed cards, and two thirds of the largest heap up to 16 GB. */
  public Budget(long stepLimit) {
    this(stepLimit, Math.min(MOST_BYTES, Runtime.getRuntime().maxMemory() / 3 * 2));
  }

  /** Refuses a loop that is certain to execute too many cards. */
  void foresee(Card loop, double cards) {
    if (steps + cards > stepLimit) {
      throw loop.error("runaway loop: decoding would execute more than " + stepLimit + " cards");
    }
  }

  void execute(Card loop, long cards) {
    foresee(loop, (double) cards);
    steps += cards;
  }

  void store(Card card, long size) {
    bytes += size;
    if (bytes > byteLimit) {
      throw card.error(
          "the problem needs more than the "
              + (byteLimit >> 20)
              + " MB of memory that decoding may use; check its size parameters and loops,"
              + " or raise the heap with -Xmx");
    }
  }
}
