package org.coppice.overlay.status;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.api.Rendition;
import org.coppice.overlay.api.Renditions;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/**
 * The document that {@code /status} serves, as maps, lists, strings, numbers, booleans and nulls.
 * Scripts rely on its fields: add, but never change.
 */
public final class StatusDocument {
  private StatusDocument() {}

  public static Map<String, @Nullable Object> of(Role role, NodeStatus status) {
    Map<String, @Nullable Object> json = new LinkedHashMap<>();
    json.put("id", status.id().toString());
    json.put("role", name(role == Role.MIRROR ? Role.RELAY : role));
    addPlace(json, status.place());
    json.put("seen_at", Objects.toString(status.seenAt(), null));
    json.put("reachability", name(status.reachability()));
    Map<String, @Nullable Object> upload = child(json, "upload");
    upload.put("limit", status.uploadLimit());
    upload.put("usable", status.usableUpload());
    upload.put("rate", status.uploadRate());
    json.put("sent_bytes", status.totalSentBytes());
    json.put("received_bytes", status.receivedBytes());
    json.put("links", status.links());
    Map<String, @Nullable Object> drops = child(json, "drops");
    new TreeMap<>(status.drops()).forEach(drops::put);
    List<Object> channels = new ArrayList<>();
    status.channels().forEach(channel -> channels.add(channel(channel)));
    json.put("channels", channels);
    return json;
  }

  private static Map<String, @Nullable Object> channel(ChannelStatus status) {
    StreamStatus stream = status.stream();
    Map<String, @Nullable Object> json = new LinkedHashMap<>();
    json.put("key", status.key().toString());
    json.put("state", name(status.state()));
    json.put("mirror", status.role() == Role.MIRROR);
    json.put("title", status.notices().title());
    json.put("message", status.notices().message());
    json.put("chat", status.hasChat());
    json.put("chat_slow_seconds", status.notices().chat().slowSeconds());
    json.put("chat_wait_seconds", status.notices().chat().waitSeconds());
    json.put("trees", status.layout().trees());
    json.put("data_trees", status.layout().dataTrees());
    json.put("color", status.color());
    json.put("slots", status.slots());
    json.put("moves", status.moves());
    json.put("committee", status.isOnCommittee());
    json.put("lent", status.lent());
    json.put("borrowed", status.borrowed());
    addRenditions(json, status.renditions());
    Map<String, @Nullable Object> waiting = child(json, "waiting");
    waiting.put("viewers", status.shortage().waiting());
    waiting.put("symmetric_nat", status.shortage().walledIn());
    waiting.put("upload_needed", status.shortage().bitsPerSecond());
    addAudience(json, status.audience());
    json.put("parents", edges(status.parents()));
    json.put("children", edges(status.children()));
    Map<String, @Nullable Object> blocks = child(json, "blocks");
    blocks.put("delivered", stream.delivered());
    blocks.put("lost", stream.lost());
    Map<String, @Nullable Object> recovered = child(json, "recovered");
    recovered.put("fec", stream.byFec());
    recovered.put("parent", stream.byParent());
    recovered.put("gossip", stream.byGossip());
    json.put("bytes", stream.bytes());
    json.put("bitrate", stream.bitsPerSecond());
    json.put("delay_ms", millis(stream.delayNs()));
    json.put("deadline_ms", millis(stream.deadlineNs()));
    return json;
  }

  private static void addRenditions(Map<String, @Nullable Object> json, Renditions renditions) {
    json.put("rendition", renditions.playing());
    json.put("switches", renditions.switches());
    List<Object> all = new ArrayList<>();
    for (Rendition rendition : renditions.all()) {
      Map<String, @Nullable Object> one = new LinkedHashMap<>();
      one.put("number", rendition.number());
      one.put("bitrate", rendition.bitsPerSecond());
      one.put("carried", rendition.isCarried());
      all.add(one);
    }
    json.put("renditions", all);
  }

  private static void addAudience(Map<String, @Nullable Object> json, Audience audience) {
    json.put("audience", audience.size());
    json.put("audience_continuity", audience.continuity());
    json.put("audience_delay_ms", millis(audience.meanDelayNs()));
    Map<String, @Nullable Object> countries = child(json, "audience_by_country");
    new TreeMap<>(audience.byCountry()).forEach(countries::put);
    List<Object> systems = new ArrayList<>();
    for (Map.Entry<Place, Integer> entry : new TreeMap<>(audience.byAs()).entrySet()) {
      Map<String, @Nullable Object> system = new LinkedHashMap<>();
      addPlace(system, entry.getKey());
      system.put("audience", entry.getValue());
      systems.add(system);
    }
    json.put("audience_by_as", systems);
  }

  private static List<Object> edges(List<ChannelStatus.Edge> edges) {
    List<Object> array = new ArrayList<>();
    for (ChannelStatus.Edge edge : edges) {
      Map<String, @Nullable Object> json = new LinkedHashMap<>();
      json.put("tree", edge.tree());
      json.put("id", edge.peer().id().toString());
      json.put("address", edge.peer().address().toString());
      addPlace(json, edge.peer().place());
      json.put("rtt_ms", millis(edge.rttNs()));
      json.put("depth", edge.depth());
      json.put("subtree", edge.subtree());
      json.put("loan", edge.isLoan());
      array.add(json);
    }
    return array;
  }

  private static void addPlace(Map<String, @Nullable Object> json, Place place) {
    json.put("country", place.country().isEmpty() ? null : place.country());
    json.put("asn", place.asn() == 0 ? null : place.asn());
  }

  private static Map<String, @Nullable Object> child(
      Map<String, @Nullable Object> parent, String name) {
    Map<String, @Nullable Object> child = new LinkedHashMap<>();
    parent.put(name, child);
    return child;
  }

  private static double millis(long nanos) {
    return Math.round(nanos / 1e5) / 10.0;
  }

  public static String name(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
