package org.coppice.simulator.directory;

import java.util.function.Consumer;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.Directory;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.wire.Address;
import org.coppice.simulator.net.Machine;
import org.coppice.simulator.net.Program;

/** A whole node that serves the directory and nothing else. */
final class Volunteer implements Program {
  final Machine machine;
  private final Node node;
  private final Directory directory;

  Volunteer(Machine machine, NodeConfig config) {
    this.machine = machine;
    node = new Node(config, new MachineHost(machine), machine.clockNs());
    directory = node.serveDirectory();
    machine.run(this);
  }

  void command(Consumer<Directory> command) {
    node.setNow(machine.clockNs());
    command.accept(directory);
    machine.poll();
  }

  Directory.Status status() {
    return directory.status();
  }

  /** With IP headers. */
  long sentBytes() {
    return node.status().totalSentBytes();
  }

  @Override
  public void onDatagram(Address from, byte[] datagram, long nowNs) {
    node.onDatagram(from, datagram, nowNs);
  }

  @Override
  public long poll(long nowNs) {
    return node.poll(nowNs);
  }
}
