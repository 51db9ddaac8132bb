package dev.tiller.bench.kernel;

import dev.tiller.backend.Backend;
import dev.tiller.backend.Factorization;
import dev.tiller.backend.Inertia;
import dev.tiller.backend.KktPattern;
import dev.tiller.bench.kernel.KktSamples.Sample;
import dev.tiller.internal.driver.Session;
import dev.tiller.internal.support.forwarding.ForwardingBackend;
import dev.tiller.internal.support.forwarding.ForwardingFactorization;
import dev.tiller.model.Model;
import dev.tiller.solve.Options;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Stands between a method and its backend, and keeps some of the systems that pass. */
final class KktRecorder {
  private static final int MOST_SAMPLES = 8;

  private KktRecorder() {}

  static KktSamples record(Model model, Options options) {
    List<Recording> recordings = new ArrayList<>();
    try (var session = new Session(model, options)) {
      session.wrapBackend(backend -> new RecordingBackend(backend, recordings));
      session.solve(null);
    }
    return recordings.stream()
        .filter(recording -> recording.solved > 0)
        .max(Comparator.comparingInt(recording -> recording.solved))
        .map(most -> new KktSamples(most.pattern, most.samples, most.solved))
        .orElseThrow(() -> new IllegalArgumentException("the solve needed no linear system"));
  }

  private static final class RecordingBackend extends ForwardingBackend {
    private final Backend backend;
    private final List<Recording> recordings;

    RecordingBackend(Backend backend, List<Recording> recordings) {
      super(backend);
      this.backend = backend;
      this.recordings = recordings;
    }

    @Override
    public Factorization analyse(KktPattern pattern) {
      return watch(pattern, backend.analyse(pattern));
    }

    @Override
    public Factorization analyse(KktPattern pattern, double[] typicalValues) {
      return watch(pattern, backend.analyse(pattern, typicalValues));
    }

    private Factorization watch(KktPattern pattern, Factorization factorization) {
      var recording = new Recording(pattern, factorization);
      recordings.add(recording);
      return recording;
    }
  }

  private static final class Recording extends ForwardingFactorization {
    private final KktPattern pattern;
    private final Factorization factorization;
    private final List<Sample> samples = new ArrayList<>();
    private double @Nullable [] unsolved;
    private int solved;
    private int stride = 1;

    Recording(KktPattern pattern, Factorization factorization) {
      super(factorization);
      this.pattern = pattern;
      this.factorization = factorization;
    }

    @Override
    public Inertia factor(double[] values) {
      unsolved = values.clone();
      return factorization.factor(values);
    }

    @Override
    public double solve(double[] rightSide, double[] solution, double tolerance) {
      if (unsolved != null && Double.isFinite(tolerance)) {
        if (solved++ % stride == 0) {
          keep(new Sample(unsolved, rightSide.clone(), tolerance));
        }
        unsolved = null;
      }
      return factorization.solve(rightSide, solution, tolerance);
    }

    /** When there are too many samples, every other one goes, so that they stay evenly spaced. */
    private void keep(Sample sample) {
      samples.add(sample);
      if (samples.size() > MOST_SAMPLES) {
        for (int k = MOST_SAMPLES - 1; k > 0; k -= 2) {
          samples.remove(k);
        }
        stride *= 2;
      }
    }
  }
}
