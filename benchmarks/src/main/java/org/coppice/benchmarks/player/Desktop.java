package org.coppice.benchmarks.player;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.Row;

/** An X server with a window manager and a sound server, for programs to run on. */
record Desktop(Lab lab, String prefix, Eye eye, Ear ear) {
  static Desktop start(Lab lab) throws IOException, InterruptedException {
    Path folder = lab.folder();
    String display = Eye.startDisplay(lab, 1920, 1080);
    Path socket = folder.resolve("sound");
    String prefix =
        Row.text("env DISPLAY=%s HOME=%s PULSE_SERVER=unix:%s ", display, folder, socket);
    Files.writeString(folder.resolve(".asoundrc"), "pcm.!default { type pulse }\n");
    Files.writeString(
        folder.resolve("sound.pa"),
        "load-module module-null-sink rate=48000\n"
            + "load-module module-native-protocol-unix auth-anonymous=1 socket="
            + socket
            + "\n");
    lab.start(
        prefix
            + "XDG_RUNTIME_DIR="
            + folder
            + " pulseaudio -n -F sound.pa --exit-idle-time=-1 --disable-shm");
    lab.start(prefix + "openbox");
    lab.await("PulseAudio", () -> Files.exists(socket));
    return new Desktop(lab, prefix, lab.own(new Eye(lab)), lab.own(new Ear(socket)));
  }

  void xdotool(String words) throws IOException, InterruptedException {
    lab.run(prefix + "xdotool " + words);
  }
}
