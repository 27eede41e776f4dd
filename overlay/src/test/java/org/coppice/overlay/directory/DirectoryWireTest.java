package org.coppice.overlay.directory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.coppice.overlay.Golden;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.junit.jupiter.api.Test;

class DirectoryWireTest {
  private static final ChannelRecord RECORD =
      Records.sign(
          1,
          Records.NOW_S,
          new Content(List.of(Records.HOME), new Content.Billing("Hi", 7, new HostPort("tv", 80))));
  private static final Copy COPY = new Copy(RECORD, Records.CHAIN.get(2), 3, 4);
  private static final Region REGION = Region.around(5L << 60, 3);

  private record Case<M extends Message>(M message, Function<WireReader, M> reader) {
    void check() {
      Golden.checkExtended("Directory" + message.getClass().getSimpleName(), message, reader);
    }
  }

  private static final List<Case<?>> CASES =
      List.of(
          new Case<>(new Question.Announce(1, RECORD, COPY.beat(), 2), Question.Announce::read),
          new Case<>(
              new Question.Find(1, RECORD.key, Question.Find.Effort.ALL_TRIES),
              Question.Find::read),
          new Case<>(new Question.Browse(1, 2, 3, REGION, "hi"), Question.Browse::read),
          new Case<>(new Question.Meet(1, REGION), Question.Meet::read),
          new Case<>(new Question.Summary(1, 2, 3, 4, List.of(5)), Question.Summary::read),
          new Case<>(new Question.Store(1, COPY.pulse(), null), Question.Store::read),
          new Case<>(
              new Answer.Receipt(1, false, null, 2, List.of(Records.HOME)), Answer.Receipt::read),
          new Case<>(new Answer.Found(1, RECORD), Answer.Found::read),
          new Case<>(new Answer.Page(1, 2, 3, List.of(RECORD)), Answer.Page::read),
          new Case<>(new Answer.Known(1, 2, List.of(Golden.SWISS)), Answer.Known::read),
          new Case<>(
              new Answer.Updates(1, List.of(COPY.pulse()), List.of(COPY)), Answer.Updates::read),
          new Case<>(new Answer.Stored(1, true, null), Answer.Stored::read));

  private static byte[] body(Message message) {
    WireWriter out = new WireWriter();
    message.write(out);
    return out.toBytes();
  }

  @Test
  void everyMessageKeepsItsBytes() {
    CASES.forEach(Case::check);
  }

  @Test
  void damagedMessagesAreReadOrRefusedAndNoDamagedRecordIsAuthentic() {
    Random random = new Random(18);
    int refused = 0;
    for (int round = 0; round < 6000; round++) {
      Case<?> any = CASES.get(round % CASES.size());
      byte[] whole = body(any.message);
      byte[] bytes =
          random.nextInt(4) == 0 ? Arrays.copyOf(whole, 1 + random.nextInt(whole.length)) : whole;
      bytes[random.nextInt(Math.min(bytes.length, 200))] = (byte) random.nextInt();
      try {
        if (any.reader.apply(new WireReader(bytes)) instanceof Answer.Found found
            && found.signed() != null) {
          assertThat(found.signed().isAuthentic(Curves.DIRECT))
              .isEqualTo(found.signed().isSameAs(RECORD));
        }
      } catch (MalformedException expected) {
        refused++;
      }
    }
    assertThat(refused).isBetween(1000, 5000);
  }

  @Test
  void theLargestRecordFitsEveryAnswerAndNoPageIsLongerThanItsQuestion() {
    List<Address> addresses = Collections.nCopies(ChannelLink.MAX_ROOTS, Golden.NOWHERE.address());
    Content.Billing billing =
        new Content.Billing(
            "\uD83C\uDF33".repeat(100), Integer.MAX_VALUE, new HostPort("h".repeat(253), 65_535));
    ChannelRecord largest = Records.sign(1, 1L << 56, new Content(addresses, billing));
    Copy copy = Records.copy(largest, 0);
    List<Message> answers =
        new ArrayList<>(
            List.of(
                new Answer.Receipt(1, false, copy, Long.MAX_VALUE, List.of()),
                new Answer.Updates(1, List.of(), List.of(copy)),
                new Question.Store(1, copy.pulse(), copy)));
    List<ChannelRecord> records = new ArrayList<>(Collections.nCopies(20, RECORD));
    records.add(10, largest);
    new Matches(records, 21)
        .pages()
        .forEach(page -> answers.add(new Answer.Page(1, 500, 1 << 20, page)));

    int question = body(new Question.Browse(1, 2, 3, REGION, billing.title())).length;
    assertThat(answers).allMatch(answer -> body(answer).length <= question);
    assertThatThrownBy(() -> Question.Browse.read(new WireReader(new byte[question - 1])))
        .isInstanceOf(MalformedException.class);
    assertThatThrownBy(() -> Records.sign(1, 1, Records.listed("x".repeat(101), 0)))
        .isInstanceOf(MalformedException.class);
  }
}
