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
          new RecordContent(
              List.of(Records.HOME), new RecordContent.Billing("Hi", 7, new HostPort("tv", 80))));
  private static final Copy COPY = new Copy(RECORD, Records.CHAIN.get(2), 3, 4);
  private static final Region REGION = Region.around(5L << 60, 3);

  private record Case<M extends Message>(M message, Function<WireReader, M> reader) {
    void check() {
      Golden.checkExtended("Directory" + message.getClass().getSimpleName(), message, reader);
    }
  }

  private static final List<Case<?>> CASES =
      List.of(
          new Case<>(
              new DirectoryQuestion.Announce(1, RECORD, COPY.beat(), 2),
              DirectoryQuestion.Announce::read),
          new Case<>(
              new DirectoryQuestion.Find(1, RECORD.key, DirectoryQuestion.Find.Effort.ALL_TRIES),
              DirectoryQuestion.Find::read),
          new Case<>(
              new DirectoryQuestion.Browse(1, 2, 3, REGION, "hi"), DirectoryQuestion.Browse::read),
          new Case<>(new DirectoryQuestion.Meet(1, REGION), DirectoryQuestion.Meet::read),
          new Case<>(
              new DirectoryQuestion.Summary(1, 2, 3, 4, List.of(5)),
              DirectoryQuestion.Summary::read),
          new Case<>(
              new DirectoryQuestion.Store(1, COPY.pulse(), null), DirectoryQuestion.Store::read),
          new Case<>(
              new DirectoryAnswer.Receipt(1, false, null, 2, List.of(Records.HOME)),
              DirectoryAnswer.Receipt::read),
          new Case<>(new DirectoryAnswer.Found(1, RECORD), DirectoryAnswer.Found::read),
          new Case<>(
              new DirectoryAnswer.Page(1, 2, 3, List.of(RECORD)), DirectoryAnswer.Page::read),
          new Case<>(
              new DirectoryAnswer.Known(1, 2, List.of(Golden.SWISS)), DirectoryAnswer.Known::read),
          new Case<>(
              new DirectoryAnswer.Updates(1, List.of(COPY.pulse()), List.of(COPY)),
              DirectoryAnswer.Updates::read),
          new Case<>(new DirectoryAnswer.Stored(1, true, null), DirectoryAnswer.Stored::read));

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
        if (any.reader.apply(new WireReader(bytes)) instanceof DirectoryAnswer.Found found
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
    RecordContent.Billing billing =
        new RecordContent.Billing(
            "\uD83C\uDF33".repeat(100), Integer.MAX_VALUE, new HostPort("h".repeat(253), 65_535));
    ChannelRecord largest = Records.sign(1, 1L << 56, new RecordContent(addresses, billing));
    Copy copy = Records.copy(largest, 0);
    List<Message> answers =
        new ArrayList<>(
            List.of(
                new DirectoryAnswer.Receipt(1, false, copy, Long.MAX_VALUE, List.of()),
                new DirectoryAnswer.Updates(1, List.of(), List.of(copy)),
                new DirectoryQuestion.Store(1, copy.pulse(), copy)));
    List<ChannelRecord> records = new ArrayList<>(Collections.nCopies(20, RECORD));
    records.add(10, largest);
    new Matches(records, 21)
        .pages()
        .forEach(page -> answers.add(new DirectoryAnswer.Page(1, 500, 1 << 20, page)));

    int question = body(new DirectoryQuestion.Browse(1, 2, 3, REGION, billing.title())).length;
    assertThat(answers).allMatch(answer -> body(answer).length <= question);
    assertThatThrownBy(() -> DirectoryQuestion.Browse.read(new WireReader(new byte[question - 1])))
        .isInstanceOf(MalformedException.class);
    assertThatThrownBy(() -> Records.sign(1, 1, Records.listed("x".repeat(101), 0)))
        .isInstanceOf(MalformedException.class);
  }

  @Test
  void aRecordWithTooManyAddressesAPagesOrTooHighAVersionIsRefused() {
    for (List<Address> addresses :
        List.of(Collections.nCopies(9, Records.HOME), List.of(Records.HOME.asPage()))) {
      assertThatThrownBy(() -> Records.sign(1, 1, new RecordContent(addresses, null)))
          .isInstanceOf(MalformedException.class);
    }
    assertThatThrownBy(() -> Records.sign(1, Long.MAX_VALUE, RECORD.content))
        .isInstanceOf(MalformedException.class);
  }
}
