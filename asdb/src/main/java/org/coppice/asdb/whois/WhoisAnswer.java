package org.coppice.asdb.whois;

import org.coppice.asdb.Location;

/** What came of asking about one address. */
public sealed interface WhoisAnswer {
  /** The server answered. The location is unknown if it has no entry. */
  record Given(Location location) implements WhoisAnswer {}

  /** The server refused, or could not be asked: nothing was learned, and nothing is cached. */
  record Failed(String reason) implements WhoisAnswer {}
}
