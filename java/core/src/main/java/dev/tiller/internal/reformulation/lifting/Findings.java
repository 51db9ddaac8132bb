package dev.tiller.internal.reformulation.lifting;

import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.model.Model;
import java.util.BitSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What there is to lift in a model. All its solvers share this, so the graph is searched once. */
final class Findings {
  /** The terms to lift. Nobody may change them. */
  record Terms(BitSet kinks, Map<Integer, Lift.Form> sums) {
    static final Terms NONE = new Terms(new BitSet(), Map.of());

    boolean isEmpty() {
      return kinks.isEmpty() && sums.isEmpty();
    }

    /** A record's own equals takes some ten milliseconds to link. */
    boolean isSame(Terms other) {
      return kinks.equals(other.kinks) && sums.equals(other.sums);
    }
  }

  private long structureVersion = -1;
  private long inputsVersion = -1;
  private @Nullable ModelData source;
  private BitSet candidates = new BitSet();
  private BitSet limitedRows = new BitSet();
  private Terms terms = Terms.NONE;
  private Terms rewrittenTerms = Terms.NONE;
  private @Nullable Rewriter rewriter;

  /**
   * Returns the rewritten model for some terms of the present functions. It depends on no input, so
   * each solver takes a twin of it, and they share its derivatives too.
   */
  synchronized Rewriter rewritten(ModelData data, Terms wanted) {
    if (rewriter == null
        || !wanted.isSame(rewrittenTerms)
        || ModelAccess.data(rewriter.model).parameterCount() != data.parameterCount()) {
      rewriter = new Rewriter(data, wanted.kinks, wanted.sums);
      rewrittenTerms = wanted;
    }
    return rewriter;
  }

  /** Returns the terms for the present functions and inputs of a model, or of a twin of it. */
  synchronized Terms of(Model model) {
    ModelData data = ModelAccess.data(model);
    boolean rebuilt = structureVersion != data.structureVersion();
    if (rebuilt) {
      rewriter = null;
      candidates = Positions.candidates(data.graph());
    }
    if (rebuilt || !data.equals(source) || inputsVersion != data.inputsVersion()) {
      BitSet kinks =
          Positions.mayHaveKinks(data, candidates) ? Positions.convexKinks(data) : new BitSet();
      BitSet limited = LongSums.limitedRows(data);
      if (rebuilt || !kinks.equals(terms.kinks) || !limited.equals(limitedRows)) {
        limitedRows = limited;
        terms =
            new Terms(
                kinks, ModelAccess.hasIntermediates(model) ? LongSums.find(data, kinks) : Map.of());
      }
    }
    structureVersion = data.structureVersion();
    inputsVersion = data.inputsVersion();
    source = data;
    return terms;
  }
}
