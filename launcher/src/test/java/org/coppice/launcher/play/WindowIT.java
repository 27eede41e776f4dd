package org.coppice.launcher.play;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.coppice.launcher.Coppice;
import org.coppice.launcher.Coppice.Run;
import org.coppice.launcher.TakesLong;
import org.coppice.launcher.Tools;
import org.coppice.overlay.identity.ChannelLink;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@TakesLong
class WindowIT {
  @RegisterExtension final Coppice coppice = new Coppice();

  @Test
  void aWindowThatALinkOpenedEarlyStaysThroughTwoBroadcasts() throws Exception {
    Run server = coppice.startWith(Tools.require("Xvfb"), Map.of(), "-displayfd", 1);
    coppice.await("the display", () -> server.stdout().endsWith("\n"));
    Run rehearsal = coppice.node("source", "-");
    ChannelLink link = ChannelLink.parse(rehearsal.link());
    rehearsal.kill();

    Run window =
        coppice.startWith(
            Coppice.HOME.resolve("bin/coppice"),
            Map.of("DISPLAY", ":" + server.stdout().strip()),
            link.text(),
            "--listen",
            "127.0.0.1:0");
    window.awaitLog("The channel is offline");
    for (int broadcast = 1; broadcast <= 2; broadcast++) {
      Run source = coppice.start("source", "-", "--listen", link.roots().get(0), "--http", "off");
      window.awaitLog("(?s)(Waiting for the broadcaster.*){" + broadcast + "}");
      assertThat(source.terminate()).isZero();
      window.awaitLog("(?s)(The stream has ended.*){" + broadcast + "}");
    }

    assertThat(window.terminate()).isZero();
    assertThat(window.stderr()).doesNotContain("Exception");
    server.terminate();
  }
}
