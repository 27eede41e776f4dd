package org.coppice.node.web;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.coppice.node.http.Response;
import org.coppice.node.udp.Addresses;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One client's connection, which has one request in hand at a time. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the connection.
final class Connection extends SimpleChannelInboundHandler<Object> implements Sender.Transfer {
  private static final Logger LOG = LoggerFactory.getLogger(Connection.class);

  /** For a whole request to come, or for the client to take some of the answer. */
  private static final long PATIENCE_NS = Nanos.seconds(10);

  private static final long MAX_ANSWER_NS = Nanos.seconds(120);

  private enum State {
    READING,
    /** The answer is not known yet. */
    PREPARING,
    /** The answer waits for upload. */
    READY,
    /** The socket has not taken the last piece yet. */
    WRITING,
    CLOSED
  }

  private final Channel channel;
  private final Address client;
  private final Function<Ask, CompletableFuture<WebResponse>> site;
  private final Sender sender;
  private final WebCounts counts;
  private State state = State.READING;
  private long enteredNs = System.nanoTime();
  private long askedNs;
  private boolean keepsAlive = true;
  private boolean isForViewer;
  private ByteBuf unsent = Unpooled.EMPTY_BUFFER;
  private @Nullable CompletableFuture<WebResponse> coming;

  Connection(
      Channel channel,
      Function<Ask, CompletableFuture<WebResponse>> site,
      Sender sender,
      WebCounts counts) {
    this.channel = channel;
    this.site = site;
    this.sender = sender;
    this.counts = counts;
    client = Addresses.of((InetSocketAddress) channel.remoteAddress());
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, Object message) {
    if (!(message instanceof HttpRequest request)) {
      return;
    }
    if (state != State.READING) {
      // A client that pipelines asks again when the connection closes (RFC 9112, 9.3.2).
      stopReading();
      return;
    }
    enter(State.PREPARING);
    askedNs = enteredNs;
    boolean isHead = request.method().equals(HttpMethod.HEAD);
    Response refusal = refuse(request);
    if (refusal != null) {
      stopReading();
      send(WebResponse.plain(refusal), isHead);
      return;
    }
    keepsAlive = HttpUtil.isKeepAlive(request);
    Address local = Addresses.of((InetSocketAddress) channel.localAddress());
    coming = site.apply(new Ask(request.uri(), isHead, request.headers(), client, local));
    coming.thenAccept(answer -> send(answer, isHead));
  }

  private static @Nullable Response refuse(HttpRequest request) {
    Throwable fault = request.decoderResult().cause();
    if (fault instanceof TooLongHttpLineException) {
      return Response.text(414, "the address is too long");
    }
    if (fault instanceof TooLongHttpHeaderException) {
      return Response.text(431, "the headers are too long");
    }
    if (fault != null) {
      return Response.text(400, "bad request; this port speaks plain http");
    }
    if (!request.method().equals(HttpMethod.GET) && !request.method().equals(HttpMethod.HEAD)) {
      return Response.text(405, "method not allowed").withHeader("allow", "GET, HEAD");
    }
    boolean hasBody =
        request.headers().contains("transfer-encoding")
            || HttpUtil.getContentLength(request, 0L) > 0;
    return hasBody ? Response.text(413, "a request here has no body") : null;
  }

  private void stopReading() {
    keepsAlive = false;
    channel.config().setAutoRead(false);
  }

  private void send(WebResponse answer, boolean isHead) {
    if (state == State.PREPARING) {
      counts.onAnswer(answer.response().status());
      unsent = answer.encode(isHead, keepsAlive);
      isForViewer = answer.isForViewer();
      enter(State.READY);
      sender.add(this);
    }
  }

  @Override
  public Address subscriber() {
    return client.subscriber();
  }

  @Override
  public boolean isForViewer() {
    return isForViewer;
  }

  @Override
  public int remaining() {
    return unsent.readableBytes();
  }

  @Override
  public void write(int bytes) {
    enter(State.WRITING);
    channel
        .writeAndFlush(unsent.readRetainedSlice(bytes))
        .addListener(written -> onWritten(written.isSuccess()));
  }

  private void onWritten(boolean isTaken) {
    if (state != State.WRITING) {
      return;
    }
    if (isTaken && unsent.isReadable()) {
      enter(State.READY);
      sender.add(this);
    } else if (isTaken && keepsAlive) {
      forgetAnswer();
      enter(State.READING);
    } else {
      close();
    }
  }

  /** For how long it has waited for its client; -1 while the client waits for this node. */
  long idleNs(long nowNs) {
    return state == State.READING || state == State.WRITING ? nowNs - enteredNs : -1;
  }

  boolean isOverdue(long nowNs) {
    return idleNs(nowNs) > PATIENCE_NS
        || (state != State.READING && nowNs - askedNs > MAX_ANSWER_NS);
  }

  /** Closes it. If an answer is under way, the system forgets what it holds of that too. */
  void drop() {
    if (state != State.READING && channel.isOpen()) {
      channel.config().setOption(ChannelOption.SO_LINGER, 0);
    }
    close();
  }

  private void close() {
    if (state == State.READY) {
      sender.remove(this);
    }
    enter(State.CLOSED);
    forgetAnswer();
    channel.close();
  }

  private void forgetAnswer() {
    unsent.release();
    unsent = Unpooled.EMPTY_BUFFER;
    if (coming != null) {
      coming.cancel(false);
      coming = null;
    }
  }

  private void enter(State next) {
    state = next;
    enteredNs = System.nanoTime();
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    close();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!(cause instanceof IOException)) {
      LOG.debug("A connection to the web port failed", cause);
    }
    close();
  }
}
