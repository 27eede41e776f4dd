package org.coppice.node.web;

import com.google.gson.JsonObject;
import org.coppice.node.text.SafeText;
import org.coppice.overlay.api.ChannelList;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;

/** A listed channel, as {@code coppice channels --json} and {@code /directory.json} give it. */
public final class ChannelJson {
  private ChannelJson() {}

  /**
   * @param directory the node that listed it
   */
  public static JsonObject of(ChannelList.Entry channel, HostPort directory) {
    ChannelLink link = channel.link(directory);
    JsonObject json = new JsonObject();
    json.addProperty("title", SafeText.of(channel.title()));
    json.addProperty("audience", channel.audience());
    json.addProperty("link", link.toString());
    json.addProperty("key", channel.key().toString());
    json.addProperty("web", channel.web() == null ? null : "http://" + channel.web() + "/#" + link);
    return json;
  }
}
