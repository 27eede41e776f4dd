package org.coppice.source;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;

class AdviceTest {
  private static final long UPLOAD = 8_000_000;

  private final List<String> warnings = new ArrayList<>();
  private int second;

  private void pass(Advice advice, int seconds, long stream, long usable, Address... children) {
    List<ChannelStatus.Edge> edges =
        Arrays.stream(children)
            .map(
                at ->
                    new ChannelStatus.Edge(
                        0, new Contact(new NodeId(0, 1), at, Place.UNKNOWN), 0, 1, 1))
            .toList();
    ChannelStatus channel =
        new ChannelStatus(
            new ChannelKey(new byte[32]),
            Role.SOURCE,
            ChannelState.LIVE,
            new Layout(6, 1, Nanos.SECOND),
            false,
            Notices.NONE,
            Audience.NOBODY,
            null,
            0,
            0,
            List.of(),
            edges,
            new StreamStatus(1, 0, 0, 0, 0, 1, stream, 0, 0));
    for (int end = second + seconds; second < end; second++) {
      advice.onStatus(channel, UPLOAD, usable, Nanos.seconds(second));
    }
  }

  @Test
  void aPeakIsLetPassButALastingShortageIsWarnedOfOnce() {
    Advice advice = new Advice(List.of(), 0, warnings::add);
    pass(advice, 5, 4_000_000, UPLOAD);
    pass(advice, 1, 9_000_000, UPLOAD);
    pass(advice, 5, 4_000_000, UPLOAD);
    assertThat(warnings).isEmpty();
    pass(advice, 60, 6_000_000, UPLOAD);
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("needs 8.3 Mbit/s", "--upload is 8 Mbit/s");
    assertThat(advice.hints()).hasSize(1);
    pass(advice, 11, 4_000_000, UPLOAD);
    assertThat(advice.hints()).isEmpty();
  }

  @Test
  void aLineThatCarriesLessThanTheLimitIsNamedAsTheCause() {
    pass(new Advice(List.of(), 0, warnings::add), 9, 2_000_000, 1_000_000);
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("your line")
        .doesNotContain("--upload");
  }

  @Test
  void onlyTheSilentMirrorIsWarnedOf() {
    List<HostPort> mirrors = List.of(HostPort.parse("192.0.2.1:7"), HostPort.parse("192.0.2.2:7"));
    pass(new Advice(mirrors, 0, warnings::add), 60, 0, UPLOAD, Address.ipv4(0xC0000201, 7));
    assertThat(warnings).singleElement().asString().contains("192.0.2.2:7", "--mirror-for");
  }
}
