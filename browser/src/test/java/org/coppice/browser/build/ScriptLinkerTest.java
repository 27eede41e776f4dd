package org.coppice.browser.build;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScriptLinkerTest {
  @TempDir Path folder;

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  @Test
  void eachModuleComesOnceAndAfterThoseThatItImports() throws IOException {
    write("c.js", "export const one = 1;");
    write("b.js", "import { one } from './c.js';\nexport function two() {}");
    Path first = write("a.js", "import { two } from './b.js';\nimport { one } from './c.js';");

    assertThat(ScriptLinker.link(first))
        .containsOnlyOnce("const one = 1;")
        .containsSubsequence("return { one }", "return { two }", "const { two } = modules.b;")
        .doesNotContain("import", "export");
  }

  @Test
  void commentsOnLinesOfTheirOwnAreLeftOut() throws IOException {
    Path first =
        write(
            "a.js", "// One.\n/**\n * Two.\n */\nconst url = 'http://x';\n  /** Three. */\nf();\n");

    assertThat(ScriptLinker.link(first))
        .contains("const url = 'http://x';\nf();")
        .doesNotContain("One", "Two", "Three");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "export let changing = 1;",
        "export default 1;",
        "import * as b from './b.js';",
        "import { b as c } from './b.js';",
        "import { a } from './a.js';"
      })
  void whatWouldChangeItsMeaningIsRefused(String line) throws IOException {
    Path first = write("a.js", line);
    assertThatIOException()
        .isThrownBy(() -> ScriptLinker.link(first))
        .withMessageContaining("a.js");
  }
}
