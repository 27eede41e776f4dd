package org.coppice.player.desktop;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class WakeLockTest {
  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aToolRunsOnceForAsLongAsTheLockIsHeldThoughAnotherIsMissing(@TempDir Path folder)
      throws Exception {
    Path log = folder.resolve("log");
    List<String> tool =
        List.of("sh", "-c", "echo held >>\"$0\"; cat; echo released >>\"$0\"", log.toString());
    WakeLock lock =
        new WakeLock(List.of(List.of(folder.resolve("missing").toString()), tool), Runnable::run);
    List<ProcessHandle> others = ProcessHandle.current().children().toList();

    lock.setHeld(true);
    lock.setHeld(true);
    List<ProcessHandle> holders =
        ProcessHandle.current().children().filter(child -> !others.contains(child)).toList();
    assertThat(holders).singleElement().matches(ProcessHandle::isAlive);
    lock.setHeld(false);
    holders.get(0).onExit().get(1, TimeUnit.MINUTES);

    assertThat(log).hasContent("held\nreleased\n");
  }
}
