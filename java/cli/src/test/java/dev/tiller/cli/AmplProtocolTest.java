package dev.tiller.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.problem.Sense;
import dev.tiller.solve.GeneralOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AmplProtocolTest {
  private static final Offset<Double> CLOSE = within(1e-5);

  @TempDir Path folder;
  private Path model;

  @BeforeEach
  void writeModel() throws IOException {
    model = Fixtures.nearest(folder, Sense.MINIMIZE);
  }

  @Test
  void answersTheVersionProbes() {
    assertThat(Call.of("-v").out()).startsWith("Tiller " + Main.VERSION + " (");
    assertThat(Call.with(Map.of("TILLER_PROGRAM", "ipopt"), "--version").out())
        .startsWith("ipopt " + Main.VERSION + " (a link to Tiller");
    assertThat(Call.of("-=").out()).contains("\ntolerance ", "\nmax_iter ", "\nwantsol ");
  }

  @ParameterizedTest
  @CsvSource({"MINIMIZE, 1", "MAXIMIZE, -1"})
  void multipliersHaveAmplsSignsInBothSenses(Sense sense, double sign) throws IOException {
    Fixtures.nearest(folder, sense);
    assertThat(Call.of(folder.resolve("nearest"), "-AMPL").code()).isZero();
    Sol sol = Sol.beside(model);
    assertThat(sol.code()).isZero();
    assertThat(sol.primals()).containsExactly(new double[] {1, 2, 1.5}, CLOSE);
    assertThat(sol.multipliers()).containsExactly(new double[] {-3 * sign}, CLOSE);
    assertThat(sol.suffixes().get("ipopt_zL_out"))
        .containsExactly(new double[] {2 * sign, 0, 0}, CLOSE);
    assertThat(sol.suffixes().get("ipopt_zU_out"))
        .containsExactly(new double[] {0, -2 * sign, 0}, CLOSE);
  }

  @Test
  void anOptimumOnAKinkHasItsOwnCodeAndOnlyTheFilesVariables() throws IOException {
    Path kinked = Fixtures.kinked(folder);
    assertThat(Call.of(kinked, "-AMPL").code()).isZero();
    Sol sol = Sol.beside(kinked);
    assertThat(sol.code()).isEqualTo(100);
    assertThat(sol.primals()).containsExactly(new double[] {2}, CLOSE);
    assertThat(sol.multipliers()).isEmpty();
  }

  @Test
  void aCertificateHasTheSignsOfTheSenseAndNamesTheConflict() throws IOException {
    Path infeasible = Fixtures.infeasible(folder);
    assertThat(Call.of(infeasible, "-AMPL").code()).isZero();
    Sol sol = Sol.beside(infeasible);
    assertThat(sol.code()).isEqualTo(200);
    assertThat(sol.message()).contains("demand", "the bound on supply");
    assertThat(sol.duals().get(0)).isNegative();
    assertThat(sol.suffixes().get("ipopt_zU_out")[0]).isPositive();
  }

  @Test
  void aRefusalReachesTheClient() throws IOException {
    Path integer = Fixtures.integer(folder);
    assertThat(Call.of(integer, "-AMPL").code()).isZero();
    assertThat(Sol.beside(integer).code()).isEqualTo(550);
    assertThat(Sol.beside(integer).message()).contains("integer variables");
    assertThat(Call.of(folder.resolve("absent"), "-AMPL").code()).isEqualTo(1);
    assertThat(Call.of(model, "-AMPL", "tolerence=1").code()).isEqualTo(1);
    assertThat(Sol.beside(model).message()).contains("did you mean 'tolerance'?");
    assertThat(Call.of("-o", folder.resolve("no/m.sol"), model, "-AMPL").code()).isEqualTo(2);
  }

  @Test
  void withoutAClientASolFileIsWrittenOnRequest() throws IOException {
    assertThat(Call.of(model, "print_level=0").out()).hasLineCount(1).contains("optimal");
    assertThat(folder.resolve("nearest.sol")).doesNotExist();
    assertThat(Call.of(model, "print_level=0", "wantsol=13").out())
        .contains("cap")
        .doesNotContain("optimal");
    assertThat(Sol.beside(model).code()).isZero();
  }

  @Test
  void argumentsOverrideTheEnvironmentWhichOverridesTheFile() throws IOException {
    Path file = folder.resolve("my options.opt");
    Files.writeString(file, "\uFEFFmax_iter 0 # none\r\n\r\ntol 1d-9\r\nthreads 1");
    var environment = Map.of("tiller_options", "MAX_ITER = 1 tol 1e-5");
    Call call = Call.with(environment, model, "-AMPL", "option_file_name=" + file, "tol=\"1e-4\"");
    assertThat(call.out()).contains("threads=1 tolerance=1e-4 iteration_limit=1");
    assertThat(Sol.beside(model).code()).isEqualTo(400);
  }

  @Test
  void aFaultInAnOptionFileNamesItsLine() throws IOException {
    Path file = Files.writeString(folder.resolve("bad.opt"), "tol 1e-6\nmax_iter many\n");
    assertThat(Call.of(model, "-AMPL", "option_file=" + file).err())
        .contains("bad.opt:2: max_iter: option iteration_limit must be an integer");
  }

  @Test
  void acceptsIpoptsOptionNames() {
    String text =
        "max_cpu_time=9 nlp_scaling_method=none constr_viol_tol=1e-9 dual_inf_tol=1 mu_strategy=monotone";
    var options = Settings.of(Assignment.parse(text)).options();
    assertThat(options.get(GeneralOptions.TIME_LIMIT)).isEqualTo(9);
    assertThat(options.get(GeneralOptions.SCALING)).isFalse();
    assertThat(options.get(GeneralOptions.TOLERANCE)).isEqualTo(1e-9);
    assertThat(options.toString()).contains("barrier_rule=monotone");
    var scaled = Settings.of(Assignment.parse("scaling=false nlp_scaling_method=user-scaling"));
    assertThat(scaled.options().get(GeneralOptions.SCALING)).isTrue();
    String memory = "hessian_approximation=limited-memory limited_memory_max_history=7";
    assertThat(Settings.of(Assignment.parse(memory)).options().toString())
        .contains("hessian=lbfgs lbfgs_memory=7");
    Call call = Call.of(model, "-AMPL", "linear_solver=ma27", "print_level=0");
    assertThat(call.out()).isEmpty();
    assertThat(call.err()).contains("no effect: linear_solver");
  }

  @Test
  void everyAliasLeadsToAnOptionAndIsInTheManual() throws IOException {
    String listing = "\n" + OptionsCommand.listing();
    String manual = Files.readString(Call.ROOT.resolve("docs/from-ipopt.md"));
    IpoptNames.ALIASES.forEach(
        (alias, name) -> {
          assertThat(listing).contains("\n" + name + " ");
          assertThat(manual).contains("`" + alias + "`");
        });
  }

  @Test
  void readsQuotedValues() {
    assertThat(Assignment.parse("a='it''s' b \"x = #y\" c=\"\""))
        .containsExactly(
            new Assignment("a", "it's"), new Assignment("b", "x = #y"), new Assignment("c", ""));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a",
        "a=",
        "=1",
        "a==1",
        "a='open",
        "a b=1",
        "objno=-1",
        "warm_start=2",
        "obj_scaling_factor=-1"
      })
  void refusesBrokenOptionText(String text) {
    assertThatExceptionOfType(UsageException.class)
        .isThrownBy(() -> Settings.of(Assignment.parse(text)));
  }

  @Test
  void onlyIterationRowsStartWithADigit() {
    List<String> rows =
        Call.of(model, "-AMPL").out().lines().filter(line -> line.matches(" *\\d.*")).toList();
    assertThat(rows)
        .isNotEmpty()
        .allSatisfy(row -> assertThat(row.strip().split(" +")).hasSize(10));
  }

  @Test
  void suffixesStartFromTheSolution() throws IOException {
    String warm =
        Files.readString(model)
            .replace("C0\n", "S4 1 ipopt_zL_in\n0 2\nS4 1 ipopt_zU_in\n1 -2\nC0\n")
            .replace("x0\n", "d1\n0 -3\nx3\n0 1\n1 2\n2 1.5\n");
    Files.writeString(model, warm);
    Call.of(model, "-AMPL");
    assertThat(Sol.beside(model).message()).containsPattern("optimal.* [012] iterations");
    Call.of(model, "-AMPL", "warm_start_init_point=no");
    assertThat(Sol.beside(model).message()).doesNotContainPattern(" [012] iterations");
  }

  /** Minimizes (x - a)^2 + (y - b)^2 where the row y complements the bounds on x. */
  @ParameterizedTest
  @CsvSource({
    "2 0,   3,  1,  3,  0",
    "2 0,   1,  3,  0,  3",
    "1 1,   0, -3,  1, -3",
    "0 1 2, 3, -3,  2, -3",
    "0 1 2, 0,  3,  1,  3",
    "3,     5,  3,  5,  0",
    "4 1,   5, -3,  1, -3",
  })
  void solvesComplementarityAsOrdinaryConstraints(String bounds, int a, int b, double x, double y)
      throws IOException {
    String text =
        "g3 1 1 0;2 1 1;0 1 1 0;0 0;0 2 0;0 0 0 1;0 0 0 0 0;1 0;0 0;0 0 0 0 0;C0;n0;O0 0;"
            + "o0;o5;o1;v0;n%d;n2;o5;o1;v1;n%d;n2;x2;0 %3$d;1 %4$d;r;5 3 1;b;%5$s;3;J0 1;1 1;";
    Path file = folder.resolve("mpec.nl");
    Files.writeString(file, text.formatted(a, b, a, b, bounds).replace(';', '\n'));
    Call.of(file, "-AMPL");
    Sol sol = Sol.beside(file);
    assertThat(sol.code()).isLessThan(100);
    assertThat(sol.primals()).containsExactly(new double[] {x, y}, CLOSE);
    assertThat(sol.multipliers()).containsExactly(new double[] {2 * (y - b)}, CLOSE);
    double z = sol.suffixes().get("ipopt_zL_out")[0] + sol.suffixes().get("ipopt_zU_out")[0];
    assertThat(z).isCloseTo(2 * (x - a), CLOSE);
  }
}
