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
  private static final String QR_CODE = "web-link.svg";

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
    String webLink = studio.webLink();
    if (webLink != null) {
      routes.get(
          "/" + QR_CODE,
          request ->
              maySeeLink(studio, request)
                  ? QrCode.svg(webLink)
                  : Response.text(403, "Only the machine that runs the source may see its link."));
    }
  }

  private static boolean maySeeLink(Studio studio, Request request) {
    return studio.link().secret() == null || Controls.isFromBroadcaster(request);
  }

  private static Extras extras(Studio studio, Request request) {
    boolean isBroadcaster = Controls.isFromBroadcaster(request);
    if (!maySeeLink(studio, request)) {
      return Extras.NONE;
    }
    List<Copyable> copyables = new ArrayList<>();
    copyables.add(new Copyable("Link", studio.link().text()));
    if (studio.webLink() != null) {
      copyables.add(new Copyable("Web link", studio.webLink(), QR_CODE));
    }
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
