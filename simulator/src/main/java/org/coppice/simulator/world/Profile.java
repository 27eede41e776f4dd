package org.coppice.simulator.world;

import java.util.function.UnaryOperator;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.wire.Place;
import org.coppice.simulator.net.Access;
import org.coppice.simulator.net.Family;
import org.coppice.simulator.net.Nat;

/** Who a node is going to be. By default: an honest player with an IPv4 /24 and no NAT. */
public final class Profile {
  private static final long LINE_OF_NON_FORWARDER = 1_000_000;
  private static final long SLOWEST_DOWNLINK = 25_000_000;
  private static final int DOWNLINK_IN_UPLINKS = 4;

  final Place place;
  long upload;
  long line;
  int ip;
  Nat nat = Nat.NONE;
  private Family family = Family.IPV4;
  private long downlink;
  Role role = Role.PLAYER;
  double rating = 1;
  Place statedPlace = Place.UNKNOWN;
  boolean isHonest = true;
  boolean waitsForCue;
  boolean isPage;
  UnaryOperator<Host> disguise = host -> host;
  ChannelListener listener = new ChannelListener() {};

  public Profile(Place place, long uploadBitsPerSecond) {
    this.place = place;
    upload(uploadBitsPerSecond);
  }

  /** Sets the limit, and a line of just that rate. */
  public Profile upload(long bitsPerSecond) {
    upload = bitsPerSecond;
    line = bitsPerSecond == 0 ? LINE_OF_NON_FORWARDER : bitsPerSecond;
    return this;
  }

  /** Sets the limit, and leaves the line as it is. */
  public Profile claim(long bitsPerSecond) {
    upload = bitsPerSecond;
    return this;
  }

  /** Sets the line's rate, and leaves the limit as it is. */
  public Profile line(long bitsPerSecond) {
    line = bitsPerSecond;
    return this;
  }

  /** Without this, it is four times the line's rate up, and at least 25 Mbit/s. */
  public Profile downlink(long bitsPerSecond) {
    downlink = bitsPerSecond;
    return this;
  }

  public Profile family(Family next) {
    family = next;
    return this;
  }

  Access access(int givenIp) {
    long usual = Math.max(SLOWEST_DOWNLINK, DOWNLINK_IN_UPLINKS * line);
    return new Access(givenIp, nat, family, line, downlink == 0 ? usual : downlink);
  }

  boolean isRoot() {
    return role == Role.SOURCE || role == Role.MIRROR;
  }

  public Profile behind(Nat kind) {
    nat = kind;
    return this;
  }

  /** Takes an address of the network's plan, which others may share. */
  public Profile at(int sharedIp) {
    ip = sharedIp;
    return this;
  }

  /** The address given to {@link #at}, or 0. */
  public int ip() {
    return ip;
  }

  public Profile role(Role next) {
    role = next;
    return this;
  }

  public Profile monitor(double wantedRating) {
    rating = wantedRating;
    return role(Role.MONITOR);
  }

  public Profile stating(Place claimed) {
    statedPlace = claimed;
    return this;
  }

  /** A viewer in a browser. */
  public Profile page() {
    isPage = true;
    return this;
  }

  /** A source that has no input until {@link Peer#startInput}. */
  public Profile waitingForCue() {
    waitsForCue = true;
    return this;
  }

  /** Leaves the node out of every measure of how the audience fares. */
  public Profile hostile() {
    isHonest = false;
    return this;
  }

  /** Puts a host of the scenario's between the node and the network. */
  public Profile disguise(UnaryOperator<Host> wrap) {
    disguise = wrap;
    return this;
  }

  /** Also tells this listener of notices, chat and samples. */
  public Profile listener(ChannelListener extra) {
    listener = extra;
    return this;
  }
}
