package org.coppice.player.window;

import java.awt.BorderLayout;
import java.awt.datatransfer.StringSelection;
import java.net.URI;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import javax.swing.JButton;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.JTextArea;
import javax.swing.JTextField;
import javax.swing.SwingUtilities;
import org.coppice.node.Threads;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.player.broadcast.BroadcastPlan;
import org.coppice.player.broadcast.BroadcastStarter;
import org.coppice.player.broadcast.OwnBroadcast;
import org.coppice.player.desktop.WebBrowser;

/** Starts a broadcast, and then shows its links and a way to end it. */
final class BroadcastPage extends JPanel {
  private final JLabel heading = Theme.font(Theme.label("", Theme.TEXT), "+10 bold");
  private final Column onAir = new Column(Theme.PAGE_WIDTH, 14);
  private final JTextArea note = Theme.paragraph("", Theme.WARN);
  private final BroadcastForm form;
  private final OwnBroadcast broadcast;
  private final Consumer<ChannelLink> onWatch;
  private final Runnable onChange;

  /** Calls {@code onChange} when {@link #isBroadcasting} may have changed. */
  BroadcastPage(
      BroadcastStarter starter, Runnable onBack, Consumer<ChannelLink> onWatch, Runnable onChange) {
    super(new BorderLayout());
    this.onWatch = onWatch;
    this.onChange = onChange;
    broadcast =
        new OwnBroadcast(
            starter,
            task -> Threads.start("broadcast", task),
            SwingUtilities::invokeLater,
            this::onState);
    form = new BroadcastForm(broadcast::start);
    JButton back = Theme.tool(new JButton(Glyph.BACK), "Back (Ctrl+L)", onBack);
    add(new Column(Theme.PAGE_WIDTH, 18, Theme.row(back, heading, null), form, onAir).asPage());
    show(broadcast.state());
  }

  /** Call each time that the page comes to the front. */
  void refresh() {
    form.focusTitle();
  }

  boolean isBroadcasting() {
    return broadcast.state() instanceof OwnBroadcast.OnAir;
  }

  /** Ends the broadcast, if there is one. The result completes when it is over. */
  CompletableFuture<Void> end() {
    return broadcast.end();
  }

  private void onState(OwnBroadcast.State state) {
    show(state);
    if (state instanceof OwnBroadcast.OnAir live) {
      openDashboard(live.running().dashboard());
    }
    onChange.run();
  }

  private void show(OwnBroadcast.State state) {
    boolean isStarting = state instanceof OwnBroadcast.Starting;
    form.setVisible(isStarting || state instanceof OwnBroadcast.Idle);
    form.show(state instanceof OwnBroadcast.Idle idle ? idle.failure() : "", isStarting);
    onAir.removeAll();
    onAir.setVisible(state instanceof OwnBroadcast.OnAir);
    if (state instanceof OwnBroadcast.OnAir live) {
      heading.setText("Your channel is open");
      showOnAir(live.plan(), live.running());
    } else {
      heading.setText(form.isVisible() ? "Broadcast" : "Ending the broadcast…");
    }
    revalidate();
    repaint();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The page shows the end when it comes.
  private void showOnAir(BroadcastPlan plan, BroadcastStarter.Running running) {
    // A broadcaster's screen is often in the picture.
    boolean isSecret = running.link().secret() != null;
    onAir.add(copyable("The link for your viewers", running.link().text(), isSecret));
    running.webLink().ifPresent(link -> onAir.add(copyable("For a browser", link, isSecret)));
    onAir.add(
        Theme.paragraph(
            (plan.input() instanceof BroadcastPlan.Encoder
                    ? "Paste the dashboard's server and stream key into OBS, under Settings >"
                        + " Stream > Custom, and start streaming. "
                    : "")
                + "The dashboard shows who is watching, and whether viewers can reach you."
                + " Closing this window ends the broadcast.",
            Theme.FAINT));
    Theme.setText(note, "");
    onAir.add(note);
    JPanel open =
        Theme.line(
            8,
            Theme.primary("Open the dashboard", () -> openDashboard(running.dashboard())),
            Theme.secondary("Watch it", () -> onWatch.accept(running.link())));
    onAir.add(Theme.row(open, null, Theme.secondary("End the broadcast", () -> broadcast.end())));
  }

  private Column copyable(String label, String text, boolean isSecret) {
    JTextField field = Theme.field(label);
    field.setText(isSecret ? "Hidden, as it holds the channel's secret" : text);
    field.setEditable(false);
    field.setEnabled(!isSecret);
    field.setCaretPosition(0);
    JButton copy =
        Theme.secondary(
            "Copy",
            () -> getToolkit().getSystemClipboard().setContents(new StringSelection(text), null));
    return new Column(
        Theme.PAGE_WIDTH, 4, Theme.label(label, Theme.TEXT), Theme.row(null, field, copy));
  }

  private void openDashboard(URI dashboard) {
    Threads.start(
        "browser",
        () -> {
          String trouble =
              WebBrowser.open(dashboard) ? "" : "No browser opened. Go to " + dashboard;
          SwingUtilities.invokeLater(() -> Theme.setText(note, trouble));
        });
  }
}
