package org.coppice.node;

import static org.coppice.overlay.status.StatusDocument.name;

import org.coppice.node.udp.UdpPort;
import org.coppice.node.webrtc.WebRtcPort;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.api.Shortage;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.coding.Acceleration;

/** What every node reports. No label holds text that a peer chose. */
final class NodeMetrics {
  private NodeMetrics() {}

  static void addNode(Metrics out, NodeStatus node) {
    for (Reachability kind : Reachability.values()) {
      out.gauge(
          "coppice_reachability",
          "1 for the way that peers can reach this node.",
          node.reachability() == kind ? 1 : 0,
          "kind",
          name(kind));
    }
    out.gauge("coppice_upload_limit_bits_per_second", "The upload limit.", node.uploadLimit());
    out.gauge(
        "coppice_upload_usable_bits_per_second",
        "The limit, or less while the uplink is overloaded.",
        node.usableUpload());
    node.sentBytes()
        .forEach(
            (kind, bytes) ->
                out.counter("coppice_sent_bytes", "IP bytes sent.", bytes, "kind", name(kind)));
    out.counter("coppice_received_bytes", "IP bytes received.", node.receivedBytes());
    node.drops()
        .forEach(
            (reason, count) ->
                out.counter(
                    "coppice_drops", "Datagrams and messages dropped.", count, "reason", reason));
    out.gauge("coppice_links", "Open links to peers.", node.links());
    out.gauge(
        "coppice_state_entries",
        "Entries about other nodes, over all tables.",
        node.stateEntries());
    node.channels().forEach(channel -> addChannel(out, channel));
  }

  private static void addChannel(Metrics out, ChannelStatus channel) {
    String id = channel.key().toString();
    String[] key = {"channel", id};
    StreamStatus stream = channel.stream();
    for (ChannelState state : ChannelState.values()) {
      out.gauge(
          "coppice_channel_state",
          "1 for the state that the channel is in.",
          channel.state() == state ? 1 : 0,
          "channel",
          id,
          "state",
          name(state));
    }
    out.gauge(
        "coppice_audience", "Players and relays in the channel.", channel.audience().size(), key);
    out.gauge(
        "coppice_audience_continuity_ratio",
        "The audience's share of recent blocks that were whole in time.",
        channel.audience().continuity(),
        key);
    out.gauge("coppice_parents", "Edges to parents.", channel.parents().size(), key);
    out.gauge("coppice_children", "Edges to children.", channel.children().size(), key);
    out.gauge("coppice_slots", "Children that the upload allows.", channel.slots(), key);
    out.gauge("coppice_lent", "Children fed on a tree of another color.", channel.lent(), key);
    out.gauge("coppice_borrowed", "Parents of another color.", channel.borrowed(), key);
    addShortage(out, key, channel.shortage());
    out.counter("coppice_moves", "Changes of parent or color.", channel.moves(), key);
    out.counter("coppice_blocks_delivered", "Blocks whole in time.", stream.delivered(), key);
    out.counter("coppice_blocks_lost", "Blocks given up.", stream.lost(), key);
    addRecovered(out, id, "fec", stream.byFec());
    addRecovered(out, id, "parent", stream.byParent());
    addRecovered(out, id, "gossip", stream.byGossip());
    out.counter("coppice_stream_bytes", "Stream bytes delivered.", stream.bytes(), key);
    out.gauge("coppice_delay_seconds", "A block's age when whole.", stream.delayNs() / 1e9, key);
    out.gauge(
        "coppice_deadline_seconds",
        "The age at which a block is given up.",
        stream.deadlineNs() / 1e9,
        key);
  }

  private static void addShortage(Metrics out, String[] key, Shortage shortage) {
    out.gauge(
        "coppice_waiting_viewers",
        "Viewers that keep asking this root for a place.",
        shortage.waiting(),
        key);
    out.gauge(
        "coppice_waiting_symmetric_nat_viewers",
        "Those of them behind symmetric NATs.",
        shortage.walledIn(),
        key);
    out.gauge(
        "coppice_upload_needed_bits_per_second",
        "About how much more upload would feed those who wait.",
        shortage.bitsPerSecond(),
        key);
  }

  private static void addRecovered(Metrics out, String key, String rung, long blocks) {
    out.counter(
        "coppice_blocks_recovered",
        "Delivered blocks that needed repair.",
        blocks,
        "channel",
        key,
        "rung",
        rung);
  }

  static void addPages(Metrics out, WebRtcPort.Counts counts) {
    out.gauge("coppice_pages", "Pages connected by WebRTC.", counts.pages());
    counts
        .drops()
        .forEach(
            (reason, count) ->
                out.counter(
                    "coppice_webrtc_drops",
                    "WebRTC datagrams, messages and handshakes dropped.",
                    count,
                    "reason",
                    name(reason)));
  }

  static void addHost(Metrics out, UdpPort.Counts udp, long bugs) {
    out.counter("coppice_udp_received_datagrams", "Datagrams read.", udp.received());
    out.counter("coppice_udp_sent_datagrams", "Datagrams written.", udp.sent());
    out.counter(
        "coppice_udp_writes",
        "Buffers written, each of one datagram or a segmented run.",
        udp.writes());
    out.counter(
        "coppice_udp_unsent_datagrams",
        "Datagrams that the system refused or had no room for.",
        udp.unsent());
    out.counter("coppice_internal_errors", "Bugs that the node survived.", bugs);
    out.gauge(
        "coppice_vector_coding",
        "1 while coding uses the Vector API.",
        Acceleration.isOn() ? 1 : 0);
    Runtime jvm = Runtime.getRuntime();
    out.gauge("coppice_heap_used_bytes", "Heap in use.", jvm.totalMemory() - jvm.freeMemory());
    ProcessHandle.current()
        .info()
        .totalCpuDuration()
        .ifPresent(
            cpu -> out.counter("process_cpu_seconds", "CPU time used.", cpu.toNanos() / 1e9));
  }
}
