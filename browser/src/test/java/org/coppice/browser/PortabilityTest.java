package org.coppice.browser;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Keeps calls that TeaVM compiles, and that then fail in a browser, out of what a page runs. */
class PortabilityTest {
  private static final ArchRule NO_REGULAR_EXPRESSIONS =
      never(
          "a regular expression, since TeaVM's lack \\h and more",
          "java\\.util\\.regex\\..*"
              + "|java\\.lang\\.String\\.(matches|replaceAll|replaceFirst|split)\\(.*");

  /** An iterator is let pass, since a loop over a deque makes one. */
  private static final ArchRule NO_SIFTING_OF_DEQUES =
      never(
          "a removal from within a deque, after which TeaVM's iterator skips elements",
          "java\\.util\\.(ArrayDeque|Deque|Queue)\\.(removeIf|removeAll|retainAll)\\(.*");

  private static final JavaClasses IN_A_PAGE =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("org.coppice")
          .that(DescribedPredicate.not(JavaClass.Predicates.resideInAPackage("..browser.build")));

  @Test
  void theRulesSeeAllThreeModules() {
    assertThat(IN_A_PAGE.stream().map(JavaClass::getSimpleName))
        .contains("Node", "TsPacket", "PageNode");
  }

  @Test
  void aPageUsesNoRegularExpression() {
    NO_REGULAR_EXPRESSIONS.check(IN_A_PAGE);
  }

  @Test
  void aPageSiftsNoDeque() {
    NO_SIFTING_OF_DEQUES.check(IN_A_PAGE);
  }

  @Test
  void eachRuleCatchesItsOffences() {
    JavaClasses offender = new ClassFileImporter().importClasses(Offender.class);
    assertThat(NO_REGULAR_EXPRESSIONS.evaluate(offender).getFailureReport().getDetails())
        .hasSize(2);
    assertThat(NO_SIFTING_OF_DEQUES.evaluate(offender).getFailureReport().getDetails()).hasSize(2);
  }

  private static ArchRule never(String what, String members) {
    Pattern banned = Pattern.compile(members);
    return noClasses()
        .should()
        .accessTargetWhere(
            DescribedPredicate.<JavaAccess<?>>describe(
                "it is " + what,
                access -> banned.matcher(access.getTarget().getFullName()).matches()));
  }

  /** Only read, never run. */
  static final class Offender {
    List<Object> offend(Deque<String> deque, ArrayDeque<String> array, List<String> list) {
      return List.of(
          "a".matches("\\h"),
          Pattern.compile("a"),
          deque.removeIf(String::isEmpty),
          array.retainAll(list),
          list.removeIf(String::isEmpty));
    }
  }
}
