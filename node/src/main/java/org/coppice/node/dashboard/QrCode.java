package org.coppice.node.dashboard;

import com.google.zxing.WriterException;
import com.google.zxing.qrcode.decoder.ErrorCorrectionLevel;
import com.google.zxing.qrcode.encoder.ByteMatrix;
import com.google.zxing.qrcode.encoder.Encoder;
import java.nio.charset.StandardCharsets;
import org.coppice.node.http.Response;

/** Draws a text as a QR code. */
final class QrCode {
  /** The white border that a reader needs, in modules. */
  private static final int QUIET_ZONE = 4;

  private QrCode() {}

  static Response svg(String text) {
    ByteMatrix modules;
    try {
      // A screen has no stains to correct for, and larger modules scan from further away.
      modules = Encoder.encode(text, ErrorCorrectionLevel.L).getMatrix();
    } catch (WriterException tooLong) {
      return Response.text(404, "the link is too long for a QR code");
    }
    StringBuilder dark = new StringBuilder();
    for (int y = 0; y < modules.getHeight(); y++) {
      for (int x = 0; x < modules.getWidth(); x++) {
        if (modules.get(x, y) == 1) {
          dark.append("M" + (x + QUIET_ZONE) + " " + (y + QUIET_ZONE) + "h1v1h-1z");
        }
      }
    }
    String svg =
        """
        <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %1$s %1$s" shape-rendering="crispEdges">
        <rect width="%1$s" height="%1$s" fill="#fff"/><path d="%2$s"/></svg>
        """
            .formatted(modules.getWidth() + 2 * QUIET_ZONE, dark);
    return Response.of(200, "image/svg+xml", svg.getBytes(StandardCharsets.UTF_8));
  }
}
