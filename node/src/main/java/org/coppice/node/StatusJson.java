package org.coppice.node;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.status.StatusDocument;

/** The {@link StatusDocument} as JSON. */
public final class StatusJson {
  private static final Gson GSON =
      new GsonBuilder().serializeNulls().serializeSpecialFloatingPointValues().create();

  private StatusJson() {}

  public static JsonObject of(Role role, NodeStatus status) {
    return GSON.toJsonTree(StatusDocument.of(role, status)).getAsJsonObject();
  }
}
