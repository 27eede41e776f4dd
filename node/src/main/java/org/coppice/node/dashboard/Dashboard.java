package org.coppice.node.dashboard;

import com.google.gson.Gson;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.coppice.node.dashboard.DashboardView.Extras;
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
    PageAssets.mount(routes, Dashboard.class);
    routes.get(DATA, request -> json(DashboardView.of(status.get(), Extras.NONE)));
  }

  /** A source's dashboard, with the link, the chat and the broadcaster's controls. */
  public static void mount(Routes routes, Supplier<NodeStatus> status, Studio studio) {
    PageAssets.mount(routes, Dashboard.class);
    routes.get(DATA, request -> json(DashboardView.of(status.get(), extras(studio, request))));
    new Controls(studio.broadcast()).mount(routes);
    routes.get("/preview.jpg", request -> preview(studio, request));
    String webLink = studio.links().web();
    if (webLink != null) {
      routes.get(
          "/" + QR_CODE,
          request ->
              maySeeLink(studio, request)
                  ? QrCode.svg(webLink)
                  : Response.text(403, "Only the machine that runs the source may see its link."));
    }
  }

  private static Response preview(Studio studio, Request request) {
    if (!maySeeLink(studio, request)) {
      return Response.text(403, "Only the machine that runs the source may see its picture.");
    }
    return studio
        .preview()
        .get()
        .map(jpeg -> Response.of(200, "image/jpeg", jpeg))
        .orElseGet(() -> Response.of(204, "image/jpeg", new byte[0]));
  }

  private static boolean maySeeLink(Studio studio, Request request) {
    return studio.links().link().secret() == null || Controls.isFromBroadcaster(request);
  }

  private static Extras extras(Studio studio, Request request) {
    boolean isBroadcaster = Controls.isFromBroadcaster(request);
    if (!maySeeLink(studio, request)) {
      return Extras.NONE;
    }
    List<Copyable> copyables = new ArrayList<>();
    Studio.Links links = studio.links();
    boolean isPrivate = links.link().secret() != null;
    copyables.add(new Copyable("Link", links.link().text(), isPrivate, null, links.caveat()));
    if (links.web() != null) {
      copyables.add(new Copyable("Web link", links.web(), isPrivate, QR_CODE, links.webCaveat()));
    }
    if (isBroadcaster) {
      copyables.addAll(studio.ingest());
    }
    List<Hint> hints = isBroadcaster ? studio.hints().get() : List.of();
    return new Extras(isBroadcaster, copyables, studio.chat().lines(), hints);
  }

  private static Response json(DashboardView view) {
    return Response.json(new Gson().toJsonTree(view));
  }
}
