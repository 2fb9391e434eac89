package io.proxark;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.assignableTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.objective.Objective;
import java.io.ObjectInputStream;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.proxark");

  /** From the bottom up. A package may use only those before it. */
  private static final List<String> LAYERS =
      Stream.of(
              "spi..",
              "internal.check..",
              "internal.text..",
              "internal.syntax..",
              "internal.terms..",
              "internal.stored..",
              "score..",
              "internal.linalg..",
              "internal.round..",
              "internal.data..",
              "internal.loss..",
              "internal.function..",
              "internal.newton..",
              "internal.block..",
              "internal.interior..",
              "internal.image..",
              "internal.allocation..",
              "internal.share..",
              "internal.rows..",
              "internal.keys..",
              "internal.survival..",
              "internal.graph..",
              "internal.lowrank..",
              "control..",
              "internal.engine..",
              "internal.splitting..",
              "internal.method..",
              "internal.loop..",
              "internal.consensus..",
              "internal.solve..",
              "internal.model..",
              "internal.score..",
              "internal.objective..",
              "internal.route..",
              "internal.io..",
              "internal.report..",
              "internal.fit..",
              "internal.frames..",
              "fit..",
              "internal.apps..",
              "",
              "internal.problem..",
              "apps..",
              "ml..",
              "internal.python..",
              "internal.cli..")
          .map(name -> name.isEmpty() ? "io.proxark" : "io.proxark." + name)
          .toList();

  @Test
  void dependenciesPointDown() {
    classes().should().resideInAnyPackage(LAYERS.toArray(String[]::new)).check(PRODUCT);
    for (int k = 0; k + 1 < LAYERS.size(); k++) {
      String[] above = LAYERS.subList(k + 1, LAYERS.size()).toArray(String[]::new);
      noClasses()
          .that()
          .resideInAPackage(LAYERS.get(k))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(above)
          .check(PRODUCT);
    }
    slices().matching("io.proxark.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void onlyTheEdgesKnowSpark() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "io.proxark",
            "..engine.spark..",
            "..io.table..",
            "io.proxark.apps..",
            "io.proxark.fit..",
            "..frames..",
            "..ml..",
            "..python..",
            "..cli..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.spark..")
        .check(PRODUCT);
  }

  @Test
  void methodsKnowNothingOfEnginesStoppingOrLogging() {
    noClasses()
        .that()
        .resideInAnyPackage("..method..", "..newton..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..engine..", "..control..", "org.slf4j..")
        .check(PRODUCT);
  }

  @Test
  void nothingOutsideTheObjectivesAsksWhichOneItIs() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..objective..", "..survival..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..survival..")
        .orShould()
        .dependOnClassesThat(assignableTo(Objective.class).and(not(equivalentTo(Objective.class))))
        .check(PRODUCT.that(not(equivalentTo(TrainingData.class))));
  }

  @Test
  void noFileIsReadByJavaDeserialization() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..engine.spark..")
        .should()
        .dependOnClassesThat()
        .areAssignableTo(ObjectInputStream.class)
        .check(PRODUCT);
  }
}
