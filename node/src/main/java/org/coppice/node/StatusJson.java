package org.coppice.node;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.wire.Place;

/** The document that {@code /status} serves. Scripts rely on its fields: add, but never change. */
public final class StatusJson {
  private StatusJson() {}

  public static JsonObject of(Role role, NodeStatus status) {
    JsonObject json = new JsonObject();
    json.addProperty("id", status.id().toString());
    json.addProperty("role", name(role == Role.MIRROR ? Role.RELAY : role));
    addPlace(json, status.place());
    json.addProperty("seen_at", Objects.toString(status.seenAt(), null));
    json.addProperty("reachability", name(status.reachability()));
    JsonObject upload = child(json, "upload");
    upload.addProperty("limit", status.uploadLimit());
    upload.addProperty("usable", status.usableUpload());
    upload.addProperty("rate", status.uploadRate());
    json.addProperty("sent_bytes", status.totalSentBytes());
    json.addProperty("received_bytes", status.receivedBytes());
    json.addProperty("links", status.links());
    JsonObject drops = child(json, "drops");
    new TreeMap<>(status.drops()).forEach(drops::addProperty);
    JsonArray channels = new JsonArray();
    status.channels().forEach(channel -> channels.add(channel(channel)));
    json.add("channels", channels);
    return json;
  }

  private static JsonObject channel(ChannelStatus status) {
    StreamStatus stream = status.stream();
    JsonObject json = new JsonObject();
    json.addProperty("key", status.key().toString());
    json.addProperty("state", name(status.state()));
    json.addProperty("mirror", status.role() == Role.MIRROR);
    json.addProperty("title", status.notices().title());
    json.addProperty("message", status.notices().message());
    json.addProperty("chat", status.hasChat());
    json.addProperty("trees", status.layout().trees());
    json.addProperty("data_trees", status.layout().dataTrees());
    json.addProperty("color", status.color());
    json.addProperty("slots", status.slots());
    json.addProperty("moves", status.moves());
    json.addProperty("lent", status.lent());
    json.addProperty("borrowed", status.borrowed());
    JsonObject waiting = child(json, "waiting");
    waiting.addProperty("viewers", status.shortage().waiting());
    waiting.addProperty("symmetric_nat", status.shortage().walledIn());
    waiting.addProperty("upload_needed", status.shortage().bitsPerSecond());
    addAudience(json, status.audience());
    json.add("parents", edges(status.parents()));
    json.add("children", edges(status.children()));
    JsonObject blocks = child(json, "blocks");
    blocks.addProperty("delivered", stream.delivered());
    blocks.addProperty("lost", stream.lost());
    JsonObject recovered = child(json, "recovered");
    recovered.addProperty("fec", stream.byFec());
    recovered.addProperty("parent", stream.byParent());
    recovered.addProperty("gossip", stream.byGossip());
    json.addProperty("bytes", stream.bytes());
    json.addProperty("bitrate", stream.bitsPerSecond());
    json.addProperty("delay_ms", millis(stream.delayNs()));
    json.addProperty("deadline_ms", millis(stream.deadlineNs()));
    return json;
  }

  private static void addAudience(JsonObject json, Audience audience) {
    json.addProperty("audience", audience.size());
    json.addProperty("audience_continuity", audience.continuity());
    json.addProperty("audience_delay_ms", millis(audience.meanDelayNs()));
    JsonObject countries = child(json, "audience_by_country");
    new TreeMap<>(audience.byCountry()).forEach(countries::addProperty);
    JsonArray systems = new JsonArray();
    for (Map.Entry<Place, Integer> entry : new TreeMap<>(audience.byAs()).entrySet()) {
      JsonObject system = new JsonObject();
      addPlace(system, entry.getKey());
      system.addProperty("audience", entry.getValue());
      systems.add(system);
    }
    json.add("audience_by_as", systems);
  }

  private static JsonArray edges(List<ChannelStatus.Edge> edges) {
    JsonArray array = new JsonArray();
    for (ChannelStatus.Edge edge : edges) {
      JsonObject json = new JsonObject();
      json.addProperty("tree", edge.tree());
      json.addProperty("id", edge.peer().id().toString());
      json.addProperty("address", edge.peer().address().toString());
      addPlace(json, edge.peer().place());
      json.addProperty("rtt_ms", millis(edge.rttNs()));
      json.addProperty("depth", edge.depth());
      json.addProperty("subtree", edge.subtree());
      json.addProperty("loan", edge.isLoan());
      array.add(json);
    }
    return array;
  }

  private static void addPlace(JsonObject json, Place place) {
    json.addProperty("country", place.country().isEmpty() ? null : place.country());
    json.addProperty("asn", place.asn() == 0 ? null : place.asn());
  }

  private static JsonObject child(JsonObject parent, String name) {
    JsonObject child = new JsonObject();
    parent.add(name, child);
    return child;
  }

  private static double millis(long nanos) {
    return Math.round(nanos / 1e5) / 10.0;
  }

  static String name(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
