package org.coppice.player.desktop;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class DisplayTest {
  @Test
  void whatIsMissingIsNamedHoweverDeepTheToolkitBuriesIt() {
    Throwable library =
        new UnsatisfiedLinkError(
            "/jre/lib/libawt_xawt.so: libXtst.so.6: cannot open shared object file: No such file");
    Throwable toolkit = new UnsatisfiedLinkError("Can't load library: /jre/lib/libawt_xawt.so");
    Throwable fonts = new InternalError(new RuntimeException("Fontconfig head is null"));

    assertThat(Display.explain(new ExceptionInInitializerError(library))).contains("libXtst.so.6;");
    assertThat(Display.explain(toolkit)).contains("headless");
    assertThat(Display.explain(fonts)).contains("fontconfig and a font");
    assertThat(Display.explain(new InternalError("odd"))).isEqualTo("cannot open a window: odd");
  }
}
