package org.coppice.media.convert;

import static org.bytedeco.ffmpeg.global.avformat.avio_open2;
import static org.bytedeco.ffmpeg.global.avutil.av_dict_free;
import static org.bytedeco.ffmpeg.global.avutil.av_dict_set;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVFormatContext.Io_open_AVFormatContext_PointerPointer_BytePointer_int_PointerPointer;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/**
 * What FFmpeg may do when it pulls: network protocols only, so that a playlist cannot put a local
 * file on air; a timeout; and TLS checked against the certificates that Java trusts.
 */
final class NetworkPolicy {
  private static final String PROTOCOLS = "http,https,httpproxy,tcp,tls,crypto,rtp,udp";
  private static final String TIMEOUT_MICROSECONDS = "5000000";

  /** HLS does not hand the TLS options on to its segments, so every open passes through here. */
  private static final Io_open_AVFormatContext_PointerPointer_BytePointer_int_PointerPointer OPEN =
      new Io_open_AVFormatContext_PointerPointer_BytePointer_int_PointerPointer() {
        @Override
        @SuppressWarnings("rawtypes") // The binding's own signature.
        public int call(
            AVFormatContext context,
            PointerPointer result,
            BytePointer url,
            int flags,
            PointerPointer options) {
          return open(context, result, url, flags, options);
        }
      };

  private static volatile Map<String, String> rules = Map.of();

  private NetworkPolicy() {}

  /** Returns the options to open {@code url} with. */
  static synchronized Map<String, String> apply(AVFormatContext context, String url)
      throws IOException {
    if (rules.isEmpty()) {
      rules =
          Map.of(
              "protocol_whitelist",
              PROTOCOLS,
              "rw_timeout",
              TIMEOUT_MICROSECONDS,
              "tls_verify",
              "1",
              "ca_file",
              exportTrustedCertificates().toString());
    }
    context.io_open(OPEN);
    Map<String, String> options = new HashMap<>(rules);
    if (url.startsWith("rtsp")) {
      options.put("timeout", TIMEOUT_MICROSECONDS);
      options.put("rtsp_flags", "prefer_tcp");
    } else {
      // Resumes a download where it broke off. It does nothing for what is live.
      options.put("reconnect", "1");
      options.put("reconnect_delay_max", "7");
      // A segment's name says nothing of its format. The protocols are what keeps files out.
      options.put("extension_picky", "0");
    }
    return options;
  }

  private static int open(
      AVFormatContext context,
      PointerPointer<?> result,
      BytePointer url,
      int flags,
      @Nullable PointerPointer<?> given) {
    try (PointerPointer<AVDictionary> own = new PointerPointer<>(1)) {
      own.put(0, null);
      PointerPointer<?> options = given == null ? own : given;
      rules.forEach(
          (key, value) -> {
            try (BytePointer name = new BytePointer(key, StandardCharsets.UTF_8);
                BytePointer text = new BytePointer(value, StandardCharsets.UTF_8)) {
              av_dict_set(options, name, text, 0);
            }
          });
      int status = avio_open2(result, url, flags, context.interrupt_callback(), options);
      av_dict_free(own);
      return status;
    }
  }

  private static Path exportTrustedCertificates() throws IOException {
    StringBuilder pem = new StringBuilder();
    try {
      TrustManagerFactory factory =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init((KeyStore) null);
      X509TrustManager trust = (X509TrustManager) factory.getTrustManagers()[0];
      for (X509Certificate certificate : trust.getAcceptedIssuers()) {
        pem.append("-----BEGIN CERTIFICATE-----\n")
            .append(
                Base64.getMimeEncoder(64, new byte[] {'\n'})
                    .encodeToString(certificate.getEncoded()))
            .append("\n-----END CERTIFICATE-----\n");
      }
    } catch (GeneralSecurityException e) {
      throw new IOException("cannot read Java's trusted certificates: " + e.getMessage(), e);
    }
    Path file = Files.createTempFile("coppice-trust", ".pem");
    file.toFile().deleteOnExit();
    return Files.writeString(file, pem);
  }
}
