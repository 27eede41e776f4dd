package org.coppice.node.dashboard;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import org.coppice.node.ChannelHandle;
import org.coppice.node.http.Request;
import org.coppice.node.http.Response;
import org.coppice.node.http.Route;
import org.coppice.node.http.Routes;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.ChatRules;
import org.coppice.overlay.api.Notices;

/**
 * The broadcaster's commands, each a POST whose body is one line of text. The server keeps other
 * sites' pages away from them, and this class keeps other machines away.
 */
final class Controls {
  private static final List<String> PROXY_HEADERS =
      List.of("forwarded", "via", "x-forwarded-for", "x-forwarded-host", "x-real-ip");
  private static final int ID_DIGITS = 16;
  private static final Response DONE = Response.text(200, "ok");

  private final ChannelHandle<Broadcast> broadcast;

  Controls(ChannelHandle<Broadcast> broadcast) {
    this.broadcast = broadcast;
  }

  /**
   * Whether a request was made on this machine, and not just passed on by a proxy here. Under a
   * local name it may come from a neighbour's page, even if {@code --http} gave that name.
   */
  static boolean isFromBroadcaster(Request request) {
    return PROXY_HEADERS.stream().noneMatch(request.headers()::containsKey)
        && !request.isToLocalName()
        && request.isFromThisMachine();
  }

  void mount(Routes routes) {
    routes
        .post("/control/title", command(Notices.MAX_TITLE_CHARACTERS, this::setTitle))
        .post("/control/message", command(Notices.MAX_MESSAGE_CHARACTERS, this::setMessage))
        .post("/control/chat", command(ChatLine.MAX_TEXT_CHARACTERS, this::say))
        .post("/control/mute", command(ID_DIGITS, sender -> mute(sender, true)))
        .post("/control/unmute", command(ID_DIGITS, sender -> mute(sender, false)))
        .post("/control/delete", command(ID_DIGITS, this::delete))
        .post("/control/slow", command(ID_DIGITS, text -> setRule(text, Broadcast::setSlowMode)))
        .post("/control/wait", command(ID_DIGITS, text -> setRule(text, Broadcast::setNewKeyWait)));
  }

  private static Route command(int maxCharacters, Function<String, Response> action) {
    return request -> {
      if (!isFromBroadcaster(request)) {
        return Response.text(
            403,
            "Only the machine that runs the source may control it, at the address that it printed.");
      }
      String text;
      try {
        ByteBuffer body = ByteBuffer.wrap(request.body());
        text = StandardCharsets.UTF_8.newDecoder().decode(body).toString();
      } catch (CharacterCodingException garbled) {
        return Response.text(400, "Send the text as UTF-8.");
      }
      // A file that Windows saved may start with a byte order mark.
      text = text.replaceFirst("^\uFEFF", "").strip();
      return text.codePointCount(0, text.length()) > maxCharacters
          ? Response.text(400, "Shorten it to " + maxCharacters + " characters.")
          : action.apply(text);
    };
  }

  private Response setTitle(String title) {
    return run(channel -> channel.setTitle(title));
  }

  private Response setMessage(String message) {
    return run(channel -> channel.setMessage(message));
  }

  private Response say(String text) {
    if (!broadcast.status().hasChat()) {
      return Response.text(409, "Chat is off; start the source with --chat.");
    }
    if (text.isEmpty()) {
      return Response.text(400, "Write something first.");
    }
    return broadcast.call(channel -> channel.say("Broadcaster", text))
        ? DONE
        : Response.text(429, "Too many lines at once; wait a moment.");
  }

  private Response mute(String digits, boolean muted) {
    return isId(digits)
        ? run(channel -> channel.mute(digits, muted))
        : Response.text(400, "Name the sender by its " + ID_DIGITS + " hex digits.");
  }

  private Response delete(String digits) {
    return isId(digits)
        ? run(channel -> channel.deleteLine(digits))
        : Response.text(400, "Name the line by the " + ID_DIGITS + " hex digits of its id.");
  }

  private static boolean isId(String digits) {
    return digits.matches("[0-9a-fA-F]{" + ID_DIGITS + "}");
  }

  private Response setRule(String text, ObjIntConsumer<Broadcast> setter) {
    if (!text.matches("[0-9]{1,3}") || Integer.parseInt(text) > ChatRules.MAX_SECONDS) {
      return Response.text(
          400, "Give whole seconds, from 0 for off to " + ChatRules.MAX_SECONDS + ".");
    }
    return run(channel -> setter.accept(channel, Integer.parseInt(text)));
  }

  private Response run(Consumer<Broadcast> command) {
    broadcast.run(command);
    return DONE;
  }
}
