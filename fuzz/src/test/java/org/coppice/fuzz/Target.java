package org.coppice.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.coppice.asdb.whois.WhoisTarget;
import org.coppice.media.ts.VersionsTarget;
import org.coppice.node.portmap.RouterTarget;
import org.coppice.node.webrtc.DtlsTarget;
import org.coppice.node.webrtc.SctpTarget;
import org.coppice.node.webrtc.StunTarget;
import org.coppice.relay.ConfigTarget;
import org.coppice.source.input.RtpTarget;

/** A parser under test. Whatever it throws, but for its documented refusal, is a finding. */
public interface Target {
  /** Returns whether the parser took the input. */
  boolean accepts(byte[] input) throws Exception;

  /** Valid inputs to start from. */
  List<byte[]> seeds() throws Exception;

  static TreeMap<String, Target> all() {
    TreeMap<String, Target> all = new TreeMap<>();
    all.put("importers", new ImportTarget());
    all.put("table", new TableTarget());
    all.put("whois", new WhoisTarget());
    all.put("arguments", new ArgumentTarget());
    all.put("key-file", new KeyFileTarget());
    all.put("config", new ConfigTarget());
    all.put("ts", new TsTarget());
    all.put("remux", new RemuxTarget());
    all.put("rtmp", new RtmpTarget());
    all.put("rtp", new RtpTarget());
    all.put("table-versions", new VersionsTarget());
    all.put("router", new RouterTarget());
    all.put("stun", new StunTarget());
    all.put("dtls", new DtlsTarget());
    all.put("sctp", new SctpTarget());
    all.put("messages", new MessageTarget());
    all.put("node", new NodeTarget());
    return all;
  }

  /** Inputs that once broke a target. */
  static List<Path> findings(String name) throws IOException {
    Path folder = Path.of("corpus", name);
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files.sorted().toList();
    }
  }
}
