package org.coppice.relay;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.coppice.node.Metrics;
import org.coppice.node.NodeOptions;
import org.coppice.node.NodeRuntime;
import org.coppice.node.NodeSettings;
import org.coppice.node.StatusJson;
import org.coppice.node.dashboard.Dashboard;
import org.coppice.node.http.Response;
import org.coppice.node.text.SafeText;
import org.coppice.node.text.Units;
import org.coppice.overlay.api.Directory;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.api.Role;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The daemon. One thread calls {@link #run}; any may ask it to reload or stop. */
public final class Relay implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Relay.class);
  private static final long TICK_MS = 500;

  private final @Nullable ConfigFile file;
  private final NodeRuntime runtime;
  private final JoinedChannels roster;
  private final Quota quota;
  private final ChannelLog channelLog = new ChannelLog();
  private final Semaphore wakeUp = new Semaphore(0);
  private final long startNs = System.nanoTime();

  private RelayConfig config;
  private DirectoryDuty directory = DirectoryDuty.NONE;
  private long upload;
  private volatile Quota.@Nullable Usage usage;
  private volatile boolean isReloadWanted;
  private volatile boolean isStopWanted;

  /**
   * Binds the ports.
   *
   * @param file where {@code config} came from, to be watched for changes
   * @throws IOException with a message fit to show
   */
  public Relay(RelayConfig config, @Nullable ConfigFile file) throws IOException {
    this.config = config;
    this.file = file;
    upload = config.node().upload();
    quota = new Quota(new TrafficLedger(config.node().stateDir()));
    quota.save(config, 0, Instant.now());
    runtime = NodeRuntime.start(config.node());
    roster = new JoinedChannels(runtime);
    runtime.routes().get("/status", request -> Response.json(statusJson()));
    Dashboard.mount(runtime.routes(), runtime::status);
    runtime.addMetrics(this::addMetrics);
  }

  public NodeRuntime runtime() {
    return runtime;
  }

  /** Relays until {@link #stop}, and then hands its children over. */
  public void run() throws InterruptedException {
    LOG.info(
        "Relaying on UDP port {}, with an upload limit of {}",
        runtime.addresses().get(0).port(),
        Units.rate(upload));
    runtime.httpUrl().ifPresent(url -> LOG.info("Dashboard: {}", url));
    runtime.web().ifPresent(web -> LOG.info("Web port: {}", web.url()));
    do {
      if (file != null && (file.hasChanged() || isReloadWanted)) {
        isReloadWanted = false;
        reload(file);
      }
      tick();
      if (wakeUp.tryAcquire(TICK_MS, TimeUnit.MILLISECONDS)) {
        wakeUp.drainPermits();
      }
    } while (!isStopWanted);
    LOG.info("Stopping: handing children over");
    roster.leaveAll();
    quota.saveOrWarn(config, runtime.status().totalSentBytes(), Instant.now());
  }

  private void tick() {
    NodeStatus status = runtime.status();
    channelLog.look(status.channels(), System.nanoTime() - startNs).forEach(LOG::info);
    boolean isSpent = checkQuota(status.totalSentBytes());
    roster.follow(isSpent ? List.of() : config.duties());
    serve(isSpent ? DirectoryDuty.NONE : config.directory());
    // The children keep their stream until they have other parents.
    long wanted = isSpent && roster.isSettled() ? 0 : config.node().upload();
    if (wanted != upload) {
      upload = wanted;
      runtime.setUpload(upload);
    }
  }

  private void serve(DirectoryDuty wanted) {
    if (!wanted.seeds().equals(directory.seeds())) {
      LOG.info(
          wanted.seeds().isEmpty()
              ? "Leaving the directory"
              : "Serving the directory, joined through " + wanted.seeds());
    }
    directory = wanted;
    runtime.directory().serve(wanted.seeds(), wanted.hidden());
  }

  private boolean checkQuota(long sentBytes) {
    Quota.Usage before = usage;
    Quota.Usage now = quota.update(config, sentBytes, Instant.now());
    usage = now;
    boolean wasSpent = before != null && before.isSpent();
    if (now == null || !now.isSpent()) {
      if (wasSpent) {
        LOG.info("There is quota again; rejoining");
      }
      return false;
    }
    if (!wasSpent) {
      quota.saveOrWarn(config, sentBytes, Instant.now());
      LOG.warn(
          "The monthly quota of {} is spent; resting until {}",
          Units.size(now.limitBytes()),
          now.renewsOn());
    }
    return true;
  }

  private void reload(ConfigFile from) {
    try {
      config = from.load();
    } catch (IOException wrong) {
      LOG.warn("{}. The last good settings stay.", SafeText.of(String.valueOf(wrong.getMessage())));
      return;
    }
    LOG.info(
        "Reloaded {}: channels {}, upload limit {}",
        from,
        config.duties().size(),
        Units.rate(config.node().upload()));
    if (!apartFromUpload(config.node()).equals(apartFromUpload(runtime.options()))) {
      LOG.warn(
          "Changes other than to channels, mirror-for, directory, hide, upload and quota need a"
              + " restart");
    }
  }

  private static NodeOptions apartFromUpload(NodeOptions options) {
    return NodeSettings.with(options, "upload", "0");
  }

  private JsonObject statusJson() {
    JsonObject json = StatusJson.of(Role.RELAY, runtime.status());
    Quota.Usage now = usage;
    JsonObject month = null;
    if (now != null) {
      month = new JsonObject();
      month.addProperty("limit_bytes", now.limitBytes());
      month.addProperty("sent_bytes", now.sentBytes());
      month.addProperty("renews_on", now.renewsOn().toString());
    }
    json.add("quota", month);
    json.add("directory", runtime.directory().status().map(Relay::directoryJson).orElse(null));
    return json;
  }

  private static JsonObject directoryJson(Directory.Status status) {
    JsonObject json = new JsonObject();
    json.addProperty("groups", status.groups());
    json.addProperty("members", status.members());
    json.addProperty("contacts", status.contacts());
    json.addProperty("records", status.records());
    json.addProperty("guests", status.guests());
    return json;
  }

  private void addMetrics(Metrics out) {
    runtime
        .directory()
        .status()
        .ifPresent(
            status -> {
              out.gauge(
                  "coppice_directory_nodes",
                  "Other directory nodes known.",
                  status.members() + status.contacts());
              out.gauge("coppice_directory_records", "Records of its group.", status.records());
            });
    Quota.Usage now = usage;
    if (now != null) {
      out.gauge("coppice_quota_limit_bytes", "The monthly quota.", now.limitBytes());
      out.gauge("coppice_quota_sent_bytes", "IP bytes sent this month.", now.sentBytes());
    }
  }

  /** Reads the config file again, whether or not it looks changed. */
  public void reload() {
    isReloadWanted = true;
    wakeUp.release();
  }

  public void stop() {
    isStopWanted = true;
    wakeUp.release();
  }

  @Override
  public void close() {
    runtime.close();
  }
}
