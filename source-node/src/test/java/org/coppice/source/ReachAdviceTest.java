package org.coppice.source;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.api.PortCheck;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReachAdviceTest {
  private static final String IN_LINK = "203.0.113.9:7350";

  private final List<String> said = new ArrayList<>();
  private final ReachAdvice advice =
      new ReachAdvice(
          List.of(HostPort.parse(IN_LINK)), address("10.0.0.2:7351"), said::add, said::add);

  private static Address address(String text) {
    return LinkRoots.numeric(HostPort.parse(text)).orElseThrow();
  }

  private void check(String helper, String seenAt, boolean isOpen) {
    advice.onCheck(
        new PortCheck(address(helper), address(seenAt), isOpen), List.of(address(IN_LINK)));
  }

  @Test
  void aViewerOnTheLocalNetworkProvesNothingAndOneOutsideDoes() {
    advice.onCalledFrom(Address.Scope.PRIVATE);
    assertThat(advice.hint().orElseThrow().text()).contains("port 7350 to 10.0.0.2:7351");
    assertThat(advice.remark()).isPresent();

    advice.onCalledFrom(Address.Scope.PUBLIC);
    advice.onCalledFrom(Address.Scope.PUBLIC);
    assertThat(advice.hint()).isEmpty();
    assertThat(advice.remark()).isEmpty();
    assertThat(said).singleElement().asString().contains("the link works");
  }

  @ParameterizedTest
  @CsvSource({
    "192.0.2.1:7, 203.0.113.9:7350, false, cannot be reached",
    "192.0.2.1:7, 203.0.113.9:7351, true, got through at 203.0.113.9:7351",
    "192.0.2.1:7, 198.51.100.4:7350, true, sees it at 198.51.100.4:7350",
    // These say nothing of the link's address.
    "192.0.2.1:7, 203.0.113.9:40000, false, 7350 yet.",
    "10.0.0.3:7, 10.0.0.2:7351, true, 7350 yet.",
    "[2001:db8::1]:7, [2001:db8:1::1]:7351, true, 7350 yet."
  })
  void onlyAProbeAtTheLinksAddressEndsTheDoubt(
      String helper, String seenAt, boolean isOpen, String trouble) {
    check(helper, seenAt, isOpen);
    assertThat(advice.hint().orElseThrow().trouble()).contains(trouble);
  }

  @Test
  void aClosedPortIsToldOnceAndSoIsItsOpening() {
    check("192.0.2.1:7", IN_LINK, false);
    check("192.0.2.1:7", IN_LINK, false);
    check("192.0.2.1:7", IN_LINK, true);
    assertThat(said).hasSize(2).last().asString().contains("seems open");
    assertThat(advice.hint()).isEmpty();
  }
}
