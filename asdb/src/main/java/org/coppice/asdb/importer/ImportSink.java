package org.coppice.asdb.importer;

import org.coppice.asdb.IpRange;

/** Takes what an importer finds in one file. */
interface ImportSink {
  /** An AS number of 0, or an empty country, claims nothing. */
  void claim(IpRange range, long asn, String country);

  /** An entry was left out, and the user should hear why. */
  void skip(String reason);
}
