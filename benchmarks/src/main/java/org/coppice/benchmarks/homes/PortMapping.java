package org.coppice.benchmarks.homes;

import static org.coppice.benchmarks.homes.Premises.Line.PORT_RESTRICTED;
import static org.coppice.benchmarks.lab.Row.text;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.Row;

/** A source behind a NAT asks miniupnpd for a port, in each of the three protocols. */
public final class PortMapping {
  private static final String SETTINGS =
      """
      ext_ifname=wan
      listening_ip=lan
      enable_natpmp=%s
      enable_upnp=%s
      secure_mode=yes
      uuid=00000000-0000-4000-8000-000000000001
      upnp_table_name=home
      upnp_nat_table_name=home
      upnp_forward_chain=allowed
      upnp_nat_chain=mapped
      upnp_nat_postrouting_chain=unmapped
      allow 1024-65535 192.168.1.0/24 1024-65535
      """;

  private static final String CHAINS =
      """
      add chain inet home allowed
      add chain inet home mapped
      add chain inet home unmapped
      add rule inet home inward jump mapped
      insert rule inet home outward jump unmapped
      """;

  /** miniupnpd has one switch for both. A request's first byte is 2 in PCP, and 0 in NAT-PMP. */
  private static final String NO_PCP = "add rule inet home own udp dport 5351 @th,64,8 2 drop\n";

  private PortMapping() {}

  public static List<Row> run(Lab parent) throws IOException, InterruptedException {
    List<Row> rows = new ArrayList<>();
    for (String protocol : List.of("PCP", "NAT-PMP", "UPnP")) {
      try (Lab lab = parent.trial()) {
        rows.add(measure(lab, protocol));
      }
    }
    return rows;
  }

  private static Row measure(Lab lab, String protocol) throws IOException, InterruptedException {
    Town town = lab.own(new Town(lab));
    Premises home = town.site(PORT_RESTRICTED);
    Namespace router = home.edge();
    boolean isUpnp = protocol.equals("UPnP");
    router.addRules(CHAINS + (protocol.equals("NAT-PMP") ? NO_PCP : ""));
    Files.writeString(
        lab.folder().resolve("upnp.conf"),
        text(SETTINGS, isUpnp ? "no" : "yes", isUpnp ? "yes" : "no"));
    router.start("miniupnpd -d -f upnp.conf -P upnp.pid");
    RunningNode source = town.source(home, "--port-map");
    town.viewer(town.site(PORT_RESTRICTED), "");
    boolean wasMapped = isMapped(router) && source.program().output().contains(protocol + ")");
    lab.run("kill " + source.program().pid());
    source.program().awaitSuccess();
    boolean isReleased = !isMapped(router);
    return Town.row(
        "--port-map by " + protocol + ", with a viewer outside playing",
        (wasMapped ? "mapped" : "not mapped") + (isReleased ? ", released" : ", not released"),
        "mapped, released",
        wasMapped && isReleased);
  }

  private static boolean isMapped(Namespace router) throws IOException, InterruptedException {
    return router.run("nft list chain inet home mapped").contains("dnat");
  }
}
