package org.coppice.browser;

import org.coppice.overlay.api.Description;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;

/** Passes what the overlay asks of its host on to the Worker. */
record PageHost(Surroundings worker, PeerNames peers) implements Host {
  @Override
  public Kind kind() {
    return Kind.PAGE;
  }

  @Override
  public long calendarMs() {
    return (long) worker.calendarMs();
  }

  @Override
  public Place locate(Address address) {
    return Place.UNKNOWN;
  }

  @Override
  public boolean isOwn(Address address) {
    return false;
  }

  @Override
  public void send(Address to, byte[] datagram) {
    worker.send(peers.name(to), datagram);
  }

  @Override
  public void openPath(Address peer) {
    worker.open(peers.name(peer));
  }

  @Override
  public void onOffer(Address peer, Description offer) {
    worker.onOffer(peers.name(peer), candidates(offer), offer.session());
  }

  @Override
  public void onAnswer(Address peer, Description answer) {
    worker.onAnswer(peers.name(peer), candidates(answer), answer.session());
  }

  private static String[] candidates(Description description) {
    return description.candidates().stream().map(Address::toString).toArray(String[]::new);
  }
}
