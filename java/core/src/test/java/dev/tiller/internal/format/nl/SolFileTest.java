package dev.tiller.internal.format.nl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class SolFileTest {
  private static String text(SolFile sol, String firstLine) throws IOException {
    String header = firstLine + "\n2 1 1\n0 0\n0 0\n0 0 0\n0 0\n0 0\n0 0\n0 0\n0 0 0 0 0\n";
    var out = new StringWriter();
    sol.writeTo(out, NlHeader.parse(header.getBytes(UTF_8)), 1);
    return out.toString().replace('\n', '|');
  }

  @Test
  void writesThePointAndItsSuffixes() throws IOException {
    var sol = new SolFile("done", 0);
    sol.setPoint(new double[] {1.5, 1e-9}, new double[] {-2});
    sol.addVariableSuffix("z", new double[] {Double.NaN, 0});
    assertThat(text(sol, "g3 0 1 0"))
        .isEqualTo(
            "done||Options|3|0|1|0|1|1|2|2|-2.0|1.5|1.0E-9|objno 0 0|suffix 4 1 2 0 0|z|1 0.0|");
  }

  @Test
  void keepsAMessageFromEndingEarly() throws IOException {
    assertThat(text(new SolFile("a\n\nOptions x", 550), "g0"))
        .isEqualTo("a| | Options x||Options|3|1|1|0|1|0|2|0|objno 0 550|");
  }

  @Test
  void echoesTheBoundTolerance() throws IOException {
    assertThat(text(new SolFile("m", 500), "g3 1 3 0 0.5"))
        .isEqualTo("m||Options|5|1|3|0|1|0|2|0|0.5|objno 0 500|");
  }
}
