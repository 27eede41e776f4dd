package org.coppice.node.portmap;

import static org.coppice.fuzz.Inputs.hex;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import org.coppice.fuzz.Inputs;
import org.coppice.fuzz.Target;

/** The input as a router's answer in PCP and in NAT-PMP, from a router of our own on loopback. */
public final class RouterTarget implements Target {
  private static final int PCP_BYTES = 60;

  @Override
  public boolean accepts(byte[] input) throws IOException, InterruptedException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    DatagramSocket socket = new DatagramSocket(0, loopback);
    Thread router = new Thread(() -> answer(socket, input));
    try (socket) {
      router.start();
      RouterPort port =
          new RouterPort((InetSocketAddress) socket.getLocalSocketAddress(), loopback);
      LocalPort local = new LocalPort(Protocol.UDP, 7350);
      return maps(new Pcp(port, local)) | maps(new NatPmp(port, local));
    } finally {
      router.join();
    }
  }

  private static boolean maps(Router router) {
    try {
      return router.map(7350).outside().port() != 0;
    } catch (IOException refusal) {
      return Inputs.refused(refusal);
    }
  }

  /** Gives each answer the opcode and nonce of its request, so that none is waited for in vain. */
  private static void answer(DatagramSocket socket, byte[] input) {
    try {
      while (true) {
        DatagramPacket request = new DatagramPacket(new byte[PCP_BYTES], PCP_BYTES);
        socket.receive(request);
        byte[] reply = Arrays.copyOf(input, Math.min(1200, Math.max(4, input.length)));
        reply[1] = (byte) (request.getData()[1] | 0x80);
        if (reply.length >= PCP_BYTES) {
          System.arraycopy(request.getData(), 24, reply, 24, 12);
        }
        socket.send(new DatagramPacket(reply, reply.length, request.getSocketAddress()));
      }
    } catch (IOException closed) {
      // The input has been tried.
    }
  }

  @Override
  public List<byte[]> seeds() {
    return List.of(
        hex("0081 0000 00000001 1cb6 1cb6 00000258"),
        hex(
            "02810000 00000258"
                + "00".repeat(28)
                + "11000000 1cb6 1cb6"
                + "00".repeat(10)
                + "ffff c0000201"));
  }
}
