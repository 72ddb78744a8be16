"""Moves between the list of nets, the lift forms and the open lift."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QBoxLayout

from db.records import Edit, Lift
from fieldapp import values
from fieldapp.entry.netting import lifts
from fieldapp.entry.netting.recorder import Recorder
from fieldapp.entry.netting.waiting import bring_lines_to, lines_for_another_day
from fieldapp.rules.slips import Slip
from fieldapp.survey import unsaved
from fieldapp.survey.open_survey import Survey
from fieldapp.ui.kit.parts import Text
from fieldapp.ui.netting.board import Board
from fieldapp.ui.shell import Shell
from fieldapp.ui.workspace import Workspace

if TYPE_CHECKING:
    from fieldapp.ui.netting.nets import NetsPage


class NettingWorkspace(Workspace):
    """Opens on the lift that was left open, if there is one, and otherwise on the nets."""

    def __init__(self, shell: Shell, survey: Survey) -> None:
        super().__init__(shell, survey)
        self.board: Board | None = None
        self.nets: NetsPage | None = None
        self._fish_for_today: Text | None = None
        left_open = lifts.left_open(survey)
        if lift_id := unsaved.lift_with_waiting_fish(survey) or (left_open and left_open.id):
            self.open_board(lift_id)
            assert self.board
            self.board.line.setText(survey.place.get("typed", ""))
            survey.remember(typed="")
        else:
            self._add_nets()
        self._warn_of_stranded_fish()

    def _warn_of_stranded_fish(self) -> None:
        if message := unsaved.stranded_fish(self.survey):
            self.shell.warn(message)

    def _add_nets(self) -> None:
        """Build the list of nets when first needed, so that starting up in a lift is quick."""
        from fieldapp.ui.netting.nets import NetsPage

        if self.nets is None:
            self.nets = nets = NetsPage(self.survey)
            nets.lift_wanted.connect(self._new_lift)
            nets.set_wanted.connect(self._set_net)
            nets.run_wanted.connect(self._new_run)
            nets.open_wanted.connect(self._open)
            nets.edit_wanted.connect(self._edit)
            nets.delete_wanted.connect(self._delete)
            nets.history_wanted.connect(self._show_history)
            self._fish_for_today = Text(size=19, bold=True, tone="warning")
            layout = nets.layout()
            assert isinstance(layout, QBoxLayout)
            layout.insertWidget(0, self._fish_for_today)
            self.insertWidget(0, nets)
        self._warn_of_fish_for_today()
        if self.count() == 1:
            self.show_page(self.nets)

    def open_board(self, lift_id: str) -> None:
        """Show a lift's board. Lines that were waiting for this lift are saved as it opens."""
        bring_lines_to(self.survey, self.survey.lifts[lift_id])
        recorder = Recorder(self.survey, lift_id)
        before = len(recorder.open_lift.fish)
        self.board = board = Board(self.shell, recorder)
        board.catch.many.join(board, self)
        if caught_up := recorder.open_lift.fish[before:]:
            board.survey_changed()
            tags = [fish.tag_applied for fish in caught_up if fish.tag_applied]
            check = f" Check their tags: {values.listed(tags)}." if tags else ""
            self.shell.warn(f"Saved {len(caught_up):,} fish from lines that were waiting.{check}")
        board.left.connect(self._leave_board)
        board.edit_wanted.connect(lambda: self._edit(board.recorder.open_lift.lift))
        board.finish_wanted.connect(self._finish)
        board.today_wanted.connect(self._go_to_today)
        board.species_wanted.connect(self._choose_species)
        board.slip_wanted.connect(self._find_slip)
        self.push(board)

    def _find_slip(self, slip: Slip, start: int | None) -> None:
        from fieldapp.ui.netting.slip_page import SlipPage

        assert self.board
        SlipPage(self, slip, self.board.recorder.read_backs.day, self.board.carry_on, start)

    def open_record(self, record: object, field: str) -> None:
        """Put a lift on the board, in place of any other that has nothing left to save."""
        assert isinstance(record, Lift)
        if self.board and self.board.recorder.open_lift.lift_id == record.id:
            return
        if under_way := self.unsaved_work:
            self.shell.alarm(f"Netting has {under_way}. Deal with that, then open the other lift.")
            return
        self._close_board()
        self._open(self.survey.lifts[record.id])

    def _close_board(self) -> None:
        if board := self.board:
            self.board = None
            board.recorder.close()
            self.survey.remember(lift="")
            self.pop(board)
            self._add_nets()

    def _leave_board(self) -> None:
        assert self.board
        with self.shell.showing_errors():
            self.board.require_settled()
            self._close_board()

    def _go_to_today(self) -> None:
        """Leave a lift of another day. Finishing it first puts its net back, to be lifted today."""
        from fieldapp.ui.netting.lift_forms import finish_form

        assert self.board
        open_lift = self.board.recorder.open_lift
        with self.shell.showing_errors():
            self.board.require_only_todays_fish()
            if open_lift.lift.finished:
                self._close_board()
            else:
                finish_form(self, open_lift.lift, open_lift.fish, self._finished)

    def _warn_of_fish_for_today(self) -> None:
        """Say above the nets that fish are waiting for today's lift, for as long as they do."""
        assert self._fish_for_today
        count = sum(map(len, lines_for_another_day(self.survey).values()))
        self._fish_for_today.setText(
            f"⚠ Not saved yet: {count:,} fish. Lift a net, or begin a new lift or run, to save "
            "them there."
        )
        self._fish_for_today.setVisible(count > 0)

    def _open_lift_form(self, lift: Lift, title: str, verb: str, *, then_enter_fish: bool) -> None:
        from fieldapp.ui.netting.lift_forms import lift_form

        if then_enter_fish:
            lift_form(self, lift, title, verb, then=partial(self.open_board, lift.id))
        else:
            lift_form(self, lift, title, verb)

    def _blank_lift(self, gears: list[str]) -> Lift:
        return lifts.blank(self.survey, lifts.usual_gear(self.survey, gears))

    def _new_lift(self) -> None:
        net = self._blank_lift(self.survey.setup.settings.net_gears)
        lift = lifts.as_lifted(net, lifts.working_day(self.survey))
        self._open_lift_form(lift, "New lift", "Enter fish", then_enter_fish=True)

    def _set_net(self) -> None:
        net = self._blank_lift(self.survey.setup.settings.net_gears)
        self._open_lift_form(
            net._replace(set_day=lifts.working_day(self.survey)),
            "Set a net",
            "Set the net",
            then_enter_fish=False,
        )

    def _new_run(self) -> None:
        run = self._blank_lift(self.survey.setup.settings.run_gears)
        self._open_lift_form(
            run._replace(day=lifts.working_day(self.survey)),
            "New run",
            "Enter fish",
            then_enter_fish=True,
        )

    def _open(self, lift: Lift) -> None:
        if lift.day:
            self.open_board(lift.id)
            assert self.board
            self.board.recorder.lift_day.note_chosen()
            self.board.refresh()
        else:
            title = f"Lift {self.survey.setup.lift_name(lift)}"
            self._open_lift_form(
                lifts.next_lift_of(self.survey, lift), title, "Enter fish", then_enter_fish=True
            )

    def _edit(self, lift: Lift) -> None:
        self._open_lift_form(
            lift, f"Edit {self.survey.setup.lift_name(lift)}", "Save", then_enter_fish=False
        )

    def _delete(self, lift: Lift) -> None:
        from fieldapp.ui.kit.form import Form

        name = self.survey.setup.lift_name(lift)
        count = lifts.catches(self.survey, [lift.id])[lift.id]
        delete = partial(lifts.delete, self.survey, lift)
        intro = f"Its {count:,} fish will be deleted with it. " if count else ""
        Form(
            self.shell,
            self,
            f"Delete {name}?",
            fields=[],
            save=lambda _: delete(),
            verb="Delete",
            intro=f"{intro}Undo brings it back.",
        )

    def _show_history(self, lift: Lift) -> None:
        from fieldapp.ui.history import HistoryPage

        HistoryPage(self, lift)

    def _finish(self) -> None:
        from fieldapp.ui.netting.lift_forms import finish_form

        assert self.board
        open_lift = self.board.recorder.open_lift
        with self.shell.showing_errors():
            self.board.require_settled()
            read_backs = self.board.recorder.read_backs
            finish_form(self, open_lift.lift, open_lift.fish, self._finished, read_backs)

    def _finished(self) -> None:
        self._close_board()
        self.shell.backup_wanted.emit("lift")

    def _choose_species(self) -> None:
        from fieldapp.ui.entry.species_list import SpeciesPage

        assert self.board
        SpeciesPage(self, self.survey.setup.species, self.board.choose_species)

    @property
    def unsaved_work(self) -> str | None:
        if self.board and (self.board.recorder.queue or self.board.line.text()):
            return "a fish that is not saved"
        return super().unsaved_work

    def changed(self, edits: Sequence[Edit]) -> None:
        if self.board:
            lift = self.survey.lifts.get(self.board.recorder.open_lift.lift_id)
            if lift and self._was_finished_elsewhere(lift, edits):
                self._close_board()  # or the next net's fish would be typed into it
            elif lift and lift.day:
                self.board.survey_changed()
            else:
                self._close_board()  # an undo or a merge has taken the lift away
                if surviving := unsaved.lift_with_waiting_fish(self.survey):
                    self.open_board(surviving)
                self._warn_of_stranded_fish()
        if self.nets and self.nets.isVisible():
            self.nets.refresh()

    def _was_finished_elsewhere(self, lift: Lift, edits: Sequence[Edit]) -> bool:
        """Say whether another workspace has just saved this lift as finished."""
        just_saved = any(edit.record == lift for edit in edits)
        return lift.finished and just_saved and not (self.isVisible() or self.unsaved_work)

    def keep_drafts(self) -> None:
        if self.board and not self.board.recorder.revising:
            species_id = self.board.recorder.species.id
            lift_id = self.board.recorder.open_lift.lift_id
            self.survey.remember(typed=self.board.line.text(), species=species_id, lift=lift_id)
