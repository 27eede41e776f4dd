package org.coppice.node.dashboard;

import com.google.gson.Gson;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.coppice.node.dashboard.View.Extras;
import org.coppice.node.http.Request;
import org.coppice.node.http.Response;
import org.coppice.node.http.Routes;
import org.coppice.overlay.api.NodeStatus;

/** Adds the dashboard to a node's routes. */
public final class Dashboard {
  private static final String DATA = "/dashboard.json";

  private Dashboard() {}

  /** A relay's dashboard, which only shows. */
  public static void mount(Routes routes, Supplier<NodeStatus> status) {
    Pages.mount(routes, Dashboard.class);
    routes.get(DATA, request -> json(View.of(status.get(), Extras.NONE)));
  }

  /** A source's dashboard, with the link, the chat and the broadcaster's controls. */
  public static void mount(Routes routes, Supplier<NodeStatus> status, Studio studio) {
    Pages.mount(routes, Dashboard.class);
    routes.get(DATA, request -> json(View.of(status.get(), extras(studio, request))));
    new Controls(studio.broadcast()).mount(routes);
  }

  private static Extras extras(Studio studio, Request request) {
    boolean isBroadcaster = Controls.isFromBroadcaster(request);
    if (!isBroadcaster && studio.link().secret() != null) {
      return Extras.NONE;
    }
    List<Copyable> copyables = new ArrayList<>();
    copyables.add(new Copyable("Link", studio.link().text()));
    if (isBroadcaster) {
      copyables.addAll(studio.ingest());
    }
    Hint hint = isBroadcaster ? studio.hint().get().orElse(null) : null;
    return new Extras(isBroadcaster, copyables, studio.chat().lines(), hint);
  }

  private static Response json(View view) {
    return Response.json(new Gson().toJsonTree(view));
  }
}
