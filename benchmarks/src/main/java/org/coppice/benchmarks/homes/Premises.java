package org.coppice.benchmarks.homes;

import static org.coppice.benchmarks.lab.Row.text;

import java.io.IOException;
import org.coppice.benchmarks.lab.DelayLine;
import org.coppice.benchmarks.lab.Lab;

/**
 * A computer and its way to the lab's Internet. The addresses look public, because miniupnpd serves
 * no reserved range; no route leads out of the lab. A second, direct link carries the stream in and
 * out and the status, so that measuring does not use the path that is measured.
 *
 * @param edge the machine whose device "wan" faces the Internet: a router, or the computer itself
 */
record Premises(int number, Namespace computer, Namespace edge) {
  static final int PORT = 7350;

  /** What stands between the computer and the Internet, as nftables rules. */
  enum Line {
    RENTED("", ""),
    /** Linux keeps a socket's port for every peer, and lets in only replies. */
    PORT_RESTRICTED("masquerade", ""),
    SYMMETRIC("masquerade fully-random", ""),
    FORWARDED("masquerade", "iifname wan udp dport " + PORT + " dnat ip to 192.168.1.2");

    private final String outward;
    private final String inward;

    Line(String outward, String inward) {
      this.outward = outward;
      this.inward = inward;
    }
  }

  private static final String HOME_ROUTER =
      """
      table inet home {
        chain inward { type nat hook prerouting priority -100; %s
        }
        chain outward { type nat hook postrouting priority 100; oifname wan %s
        }
        chain own { type filter hook input priority 0; iifname wan drop
        }
      }
      """;

  /** Numbers must differ within one run. */
  static Premises create(Lab lab, DelayLine internet, int number, Line line)
      throws IOException, InterruptedException {
    Namespace computer = Namespace.create(lab);
    Premises site =
        new Premises(number, computer, line == Line.RENTED ? computer : Namespace.create(lab));
    site.cable(lab, "site" + number, site.edge, "wan", "11.0." + number);
    site.cable(lab, "direct" + number, computer, "direct", "169.254." + number);
    lab.run(text("ip address add 2a00:%d::1/64 dev site%d nodad", number, number));
    site.edge.run(
        "ip route add default via 11.0." + number + ".1",
        "ip address add " + site.ipv6() + "/64 dev wan nodad",
        "ip -6 route add default via 2a00:" + number + "::1");
    internet.attach("site" + number);
    if (line != Line.RENTED) {
      site.edge.run(
          "ip link add lan type veth peer name eth netns " + computer.pid(),
          "ip address add 192.168.1.1/24 dev lan",
          "ip link set lan up",
          "sysctl -w net.ipv4.ip_forward=1");
      site.edge.addRules(text(HOME_ROUTER, line.inward, line.outward));
      computer.run(
          "ip address add 192.168.1.2/24 dev eth",
          // A real wire carries datagrams, not the kernel's batches of them.
          "ip link set eth up gso_max_segs 1",
          "ip route add default via 192.168.1.1");
    }
    return site;
  }

  private void cable(Lab lab, String near, Namespace machine, String far, String network)
      throws IOException, InterruptedException {
    lab.run(text("ip link add %s type veth peer name %s netns %d", near, far, machine.pid()));
    lab.ownLink(near);
    lab.run("ip address add " + network + ".1/24 dev " + near);
    lab.run("ip link set " + near + " up");
    machine.run(
        "ip address add " + network + ".2/24 dev " + far,
        "ip link set " + far + " up gso_max_segs 1");
  }

  String ip() {
    return "11.0." + number + ".2";
  }

  String ipv6() {
    return "2a00:" + number + "::2";
  }

  String address() {
    return ip() + ":" + PORT;
  }

  /** The computer, as the lab reaches it directly. */
  String directIp() {
    return "169.254." + number + ".2";
  }

  /** The lab, as the computer reaches it directly. */
  String labIp() {
    return "169.254." + number + ".1";
  }

  /** Limits what reaches the site, to a rate as {@code tc} writes it. */
  void setDownlink(Lab lab, String rate) throws IOException, InterruptedException {
    lab.run(
        text(
            "tc qdisc replace dev site%d root tbf rate %s burst 6000 latency 100ms", number, rate));
  }

  /** The router forgets its mappings, and comes back on an address that ends in {@code host}. */
  void reconnect(int host) throws IOException, InterruptedException {
    edge.run(
        "ip -4 address flush dev wan",
        text("ip address add 11.0.%d.%d/24 dev wan", number, host),
        "ip route add default via 11.0." + number + ".1");
  }
}
