package org.coppice.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.nio.file.Path;
import java.util.Set;
import org.coppice.node.NodeOptions;
import org.coppice.overlay.api.Role;
import org.coppice.player.broadcast.BroadcastPlan;
import org.coppice.source.SourceOptions;
import org.coppice.source.input.InputName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WindowBroadcastsTest {
  @TempDir Path state;

  private WindowBroadcasts broadcasts() {
    return new WindowBroadcasts(NodeOptions.onLoopback(Role.PLAYER, state));
  }

  @Test
  void everyChoiceReachesTheSourceAndNoTextBecomesAFlag() {
    BroadcastPlan plan =
        new BroadcastPlan(
            new BroadcastPlan.MediaFile(Path.of("test"), true),
            "--help",
            Set.of(BroadcastPlan.Extra.values()));
    SourceOptions options = broadcasts().options(plan);

    assertThat(options.input().name()).isInstanceOf(InputName.File.class);
    assertThat(options.input().loop()).isTrue();
    assertThat(options.channel().title()).isEqualTo("--help");
    assertThat(options.channel().chat()).isTrue();
    assertThat(options.channel().isPrivate()).isTrue();
    assertThat(options.node().portMap()).isTrue();
    assertThat(options.node().stateDir()).isEqualTo(state);
    assertThat(options.node().listen().host()).isEqualTo("127.0.0.1");
    assertThat(options.node().web().host()).isEqualTo("127.0.0.1");
  }

  @Test
  void aPlanThatCannotRunIsRefusedInWords() {
    BroadcastPlan wordy = new BroadcastPlan(new BroadcastPlan.Encoder(), "x".repeat(999), Set.of());
    BroadcastPlan.Input missing = new BroadcastPlan.MediaFile(state.resolve("gone.mp4"), false);

    assertThatIOException()
        .isThrownBy(() -> broadcasts().start(wordy))
        .withMessageContaining("a title has at most");
    assertThatIOException()
        .isThrownBy(() -> broadcasts().start(new BroadcastPlan(missing, "", Set.of())))
        .withMessageContaining("gone.mp4");
  }
}
