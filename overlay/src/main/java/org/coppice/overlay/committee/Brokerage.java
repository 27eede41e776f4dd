package org.coppice.overlay.committee;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import org.coppice.overlay.committee.CommitteeMessage.Delisted;
import org.coppice.overlay.committee.CommitteeMessage.Directions;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;

/** A viewer's dealings with the committee: it asks members for slots, and offers one its own. */
public final class Brokerage {
  /** A root is asked about as often as an audience of this size would ask it. */
  private static final double AUDIENCE_OF_A_ROOT = 200;

  /** For this long a viewer whom a root has referred leaves it in peace. */
  private static final long REFERRED_NS = Nanos.seconds(5);

  private static final long RENEW_NS = Stock.LIFE_NS * 2 / 5;
  private static final long PROMPT_NS = Nanos.millis(300);

  /** A delisted viewer waits this long for each viewer that its member serves. */
  private static final long DELISTED_NS_A_VIEWER = Nanos.millis(100);

  private record Question(int rendition, int tree) {}

  private record Told(Vacancy vacancy, long atNs, long nextNs) {}

  private final Context context;
  private final KnownCommittee committee;
  private final IntSupplier audience;
  private final Map<Question, BiConsumer<Contact, List<Contact>>> readers = new HashMap<>();
  private final Map<Integer, Told> told = new HashMap<>();
  private List<Contact> delegates = List.of();
  private List<NodeId> seated = List.of();
  private long referredNs = Nanos.LONG_AGO;

  public Brokerage(Context context, KnownCommittee committee, IntSupplier audience) {
    this.context = context;
    this.committee = committee;
    this.audience = audience;
    committee.onChange(this::onRoster);
    context.messenger().on(Directions.TYPE, Directions::read, this::onDirections);
    context.messenger().on(Delisted.TYPE, Delisted::read, this::onDelisted);
  }

  /** A root has named these members, of whom the first has answered. */
  public void onReferral(List<Contact> named) {
    // It has knocked again only because those that it knew were of no use.
    List<Contact> known = delegates;
    delegates =
        named.stream()
            .sorted(
                Comparator.comparing(
                    it -> known.stream().anyMatch(old -> old.id().equals(it.id()))))
            .toList();
    referredNs = context.nowNs();
  }

  /** It has knocked again, and a root has answered in person. So that root will do. */
  public void onRootsAnswer() {
    if (isReferred()) {
      delegates = List.of();
      seated = List.of();
    }
  }

  /**
   * Those who are still members stay, since they are linked. A new member is taken by its share of
   * the viewers, or it would have no vacancies to name.
   */
  private void onRoster() {
    Contact self = context.self();
    if (self.isPage()) {
      return;
    }
    List<Contact> order = Districts.inOrder(committee.contacts(), self.place(), self.address());
    order.removeIf(member -> member.id().equals(self.id()));
    Stream<Contact> kept =
        delegates.stream().flatMap(old -> order.stream().filter(it -> it.id().equals(old.id())));
    List<Contact> added = order.stream().filter(it -> !seated.contains(it.id())).toList();
    int lot =
        seated.isEmpty() || order.isEmpty() ? added.size() : context.random().nextInt(order.size());
    Stream<Contact> adopted = Stream.ofNullable(lot < added.size() ? added.get(lot) : null);
    delegates =
        Stream.concat(adopted, Stream.concat(kept, order.stream()))
            .distinct()
            .limit(Districts.ASKED)
            .toList();
    seated = order.stream().map(Contact::id).toList();
  }

  /** A node that this peer named has become a parent. If it is a member, it now comes first. */
  public void onGoodAdvice(NodeId from) {
    delegates =
        delegates.stream().sorted(Comparator.comparing(it -> !it.id().equals(from))).toList();
  }

  /** The members that this node asks, best first. Empty without a committee. */
  public List<Contact> delegates() {
    return delegates;
  }

  /** How many viewers share the roots and the heads with this one. */
  public int audience() {
    return audience.getAsInt();
  }

  /** The chance with which a leaf's search may go to a root. */
  public double shareOfRoot() {
    if (delegates.isEmpty()) {
      return 1;
    }
    // The census lags behind a crowd that is arriving. A committee that has grown for it does not.
    boolean isCrowdArriving = committee.members().size() > Appointer.mostFor(audience());
    return isReferred() || audience() == 0 || isCrowdArriving ? 0 : AUDIENCE_OF_A_ROOT / audience();
  }

  public boolean isReferred() {
    return context.nowNs() - referredNs < REFERRED_NS;
  }

  /** The reader gets the answers on that tree, until the next inquiry. */
  public void ask(Contact delegate, Inquiry inquiry, BiConsumer<Contact, List<Contact>> reader) {
    readers.put(new Question(inquiry.rendition(), inquiry.tree()), reader);
    context.messenger().send(delegate, inquiry);
  }

  private void onDirections(Contact from, Directions directions) {
    BiConsumer<Contact, List<Contact>> reader =
        readers.get(new Question(directions.rendition(), directions.tree()));
    if (reader != null) {
      reader.accept(from, directions.candidates());
    }
  }

  /** Call often, with what is true now. It is passed on when it is news, or is due. */
  public void offer(Vacancy vacancy) {
    long nowNs = context.nowNs();
    Told last = told.get(vacancy.rendition());
    boolean isNews = last == null ? !vacancy.isEmpty() : vacancy.differsMuchFrom(last.vacancy());
    boolean isDue = last != null && !vacancy.isEmpty() && nowNs - last.atNs() >= RENEW_NS;
    if (!(isNews || isDue) || (last != null && nowNs < last.nextNs())) {
      return;
    }
    for (Contact delegate : delegates) {
      if (!context.messenger().isUnreachable(delegate.id())) {
        told.put(vacancy.rendition(), new Told(vacancy, nowNs, nowNs + PROMPT_NS));
        context.messenger().hold(delegate.id());
        context.messenger().send(delegate, vacancy);
        return;
      }
    }
  }

  private void onDelisted(Contact from, Delisted delisted) {
    Told last = told.get(delisted.rendition());
    if (last != null && delegates.stream().anyMatch(member -> member.id().equals(from.id()))) {
      long viewers = audience() / Math.max(1, committee.members().size());
      long pauseNs = context.jitter(Stock.LIFE_NS + viewers * DELISTED_NS_A_VIEWER);
      told.put(
          delisted.rendition(), new Told(last.vacancy(), last.atNs(), context.nowNs() + pauseNs));
    }
  }
}
