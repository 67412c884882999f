package ecb

// The causes of the control program's system errors, for [errors.Is].
// docs/reference/dumps.md says what each means.
//
//nolint:errname // ErrDeadlock and its like are what calls return
var (
	DumpAbort             = Cause{Name: "abort"}
	DumpAddressing        = Cause{Name: "addressing"}
	DumpAlreadyHeld       = Cause{Name: "already_held"}
	DumpBadDECB           = Cause{Name: "bad_decb"}
	DumpBadLevel          = Cause{Name: "bad_level"}
	DumpBadParameter      = Cause{Name: "bad_parameter"}
	DumpBadSize           = Cause{Name: "bad_size"}
	DumpBadTag            = Cause{Name: "bad_tag"}
	DumpBlockSize         = Cause{Name: "block_size"}
	DumpCommitBuffers     = Cause{Name: "commit_buffers"}
	DumpCommitTooLarge    = Cause{Name: "commit_too_large"}
	DumpCreateLimit       = Cause{Name: "create_limit"}
	DumpDataSetClosed     = Cause{Name: "data_set_closed"}
	DumpDeadlock          = Cause{Name: "deadlock"}
	DumpDECBInUse         = Cause{Name: "decb_in_use"}
	DumpDivide            = Cause{Name: "divide"}
	DumpDoubleRelease     = Cause{Name: "double_release"}
	DumpEnqTimeout        = Cause{Name: "enq_timeout"}
	DumpEventShared       = Cause{Name: "event_shared"}
	DumpEventType         = Cause{Name: "event_type"}
	DumpExitHolding       = Cause{Name: "exit_holding"}
	DumpExitInScope       = Cause{Name: "exit_in_scope"}
	DumpExitStatus        = Cause{Name: "exit_status"}
	DumpForcedExit        = Cause{Name: "forced_exit"}
	DumpHardware          = Cause{Name: "hardware"}
	DumpHeap              = Cause{Name: "heap"}
	DumpInvalidAddress    = Cause{Name: "invalid_address"}
	DumpIOPending         = Cause{Name: "io_pending"}
	DumpLevelEmpty        = Cause{Name: "level_empty"}
	DumpLevelOccupied     = Cause{Name: "level_occupied"}
	DumpMissingImport     = Cause{Name: "missing_import"}
	DumpNestingLimit      = Cause{Name: "nesting_limit"}
	DumpNoReturnPoint     = Cause{Name: "no_return_point"}
	DumpNoSuchProgram     = Cause{Name: "no_such_program"}
	DumpNotDetached       = Cause{Name: "not_detached"}
	DumpNotHeld           = Cause{Name: "not_held"}
	DumpNotSynchronizable = Cause{Name: "not_synchronizable"}
	DumpOperation         = Cause{Name: "operation"}
	DumpOutOfStorage      = Cause{Name: "out_of_storage"}
	DumpPanic             = Cause{Name: "panic"}
	DumpPoolEmpty         = Cause{Name: "pool_empty"}
	DumpPoolsInactive     = Cause{Name: "pools_inactive"}
	DumpProtection        = Cause{Name: "protection"}
	DumpRCC               = Cause{Name: "rcc"}
	DumpRecordID          = Cause{Name: "record_id"}
	DumpReleasedBlock     = Cause{Name: "released_block"}
	DumpRoutcInScope      = Cause{Name: "routc_in_scope"}
	DumpSerrc             = Cause{Name: "serrc"}
	DumpSingleInScope     = Cause{Name: "single_in_scope"}
	DumpSnapc             = Cause{Name: "snapc"}
	DumpSuspendedRecord   = Cause{Name: "suspended_record"}
	DumpTerminate         = Cause{Name: "terminate"}
	DumpTimeout           = Cause{Name: "timeout"}
)

func (c Cause) numbered(number string) Cause {
	c.Number = number
	return c
}

func (c Cause) under(rule string) Cause {
	c.Rule = rule
	return c
}

// Several of these share a cause, where the mistake is the same and only the rule differs.
//
//nolint:errname // they are taken, and never returned
var (
	releasedBlock = DumpReleasedBlock.under("DASD-68")
	badParameter  = DumpBadParameter.under("ECB-41")
	badLevel      = DumpBadLevel.under("ECB-41")
	badDECB       = DumpBadDECB.under("ECB-25")
	decbInUse     = DumpDECBInUse.under("ECB-21")
	badSize       = DumpBadSize.under("ECB-28")
	ioPending     = DumpIOPending.under("DASD-51")
	outOfStorage  = DumpOutOfStorage.under("ECB-42")
	timedOut      = DumpTimeout.numbered("CTL-000010").under("ECB-107")
	slicedTooLong = DumpTimeout.under("ECB-103")
	forcedExit    = DumpForcedExit.numbered("0000D9").under("DASD-98")
	deadlockExit  = DumpDeadlock.numbered("0000D9").under("DASD-93")

	getccOccupied  = DumpLevelOccupied.numbered("CTL-0006E8").under("ECB-30")
	attachOccupied = DumpLevelOccupied.under("ECB-38")
	findOccupied   = DumpLevelOccupied.under("DASD-49")
	eventOccupied  = DumpLevelOccupied.under("ECB-81")
	releaseEmpty   = DumpLevelEmpty.under("ECB-31")
	detachEmpty    = DumpLevelEmpty.numbered("CTL-0000D2").under("ECB-39")
	fileEmpty      = DumpLevelEmpty.under("DASD-63")
	passEmpty      = DumpLevelEmpty.under("ECB-49")
	notDetached    = DumpNotDetached.under("ECB-38")

	findInvalid     = DumpInvalidAddress.under("DASD-49")
	fileInvalid     = DumpInvalidAddress.under("DASD-63")
	releaseInvalid  = DumpInvalidAddress.under("DASD-34")
	wideAddress     = DumpInvalidAddress.under("DASD-9")
	fileRecordID    = DumpRecordID.under("DASD-64")
	badRecordID     = DumpRecordID.under("DASD-23")
	fileRCC         = DumpRCC.under("DASD-65")
	fileSize        = DumpBlockSize.under("DASD-66")
	hardwareError   = DumpHardware.under("DASD-58")
	dataSetClosed   = DumpDataSetClosed.under("DASD-103")
	notHeld         = DumpNotHeld.under("DASD-82")
	fileNotHeld     = DumpNotHeld.under("DASD-84")
	alreadyHeld     = DumpAlreadyHeld.under("DASD-81")
	poolEmpty       = DumpPoolEmpty.under("DASD-24")
	poolsInactive   = DumpPoolsInactive.under("KP-9")
	doubleRelease   = DumpDoubleRelease.under("DASD-36")
	suspendedRecord = DumpSuspendedRecord.under("TX-56")
	commitBuffers   = DumpCommitBuffers.under("TX-76")
	commitTooLarge  = DumpCommitTooLarge.under("TX-77")
	scopesTooDeep   = DumpOutOfStorage.under("TX-3")
	singleInScope   = DumpSingleInScope.under("TX-68")
	routcInScope    = DumpRoutcInScope.numbered("CEC136I").under("TX-69")

	chainRecordID = DumpRecordID.under("DASD-39")
	chainRCC      = DumpRCC.under("DASD-39")
	chainInvalid  = DumpInvalidAddress.under("DASD-39")
	chainReleased = DumpDoubleRelease.under("DASD-39")

	exitHolding         = DumpExitHolding.under("ECB-68")
	exitInScope         = DumpExitInScope.under("ECB-69")
	exitHoldingResource = DumpExitHolding.under("ECB-70")

	noSuchProgram   = DumpNoSuchProgram.under("ECB-65")
	noReturnPoint   = DumpNoReturnPoint.under("ECB-62")
	nestingLimit    = DumpNestingLimit.under("ECB-64")
	eventMisuse     = DumpEventType.under("ECB-84")
	eventShared     = DumpEventShared.under("ECB-87")
	resourceHeld    = DumpAlreadyHeld.under("ECB-92")
	resourceNotHeld = DumpNotHeld.under("ECB-93")
	enqueueTimeout  = DumpEnqTimeout.under("ECB-96")

	protectedStore  = DumpProtection.under("KP-28")
	keyNotRestored  = DumpProtection.under("KP-30")
	badTag          = DumpBadTag.under("KP-41")
	badFilkw        = DumpBadParameter.under("KP-40")
	filkwConflict   = DumpBadParameter.under("KP-44")
	fieldNotAllowed = DumpBadTag.under("KP-45")
	notSynchronized = DumpNotSynchronizable.under("KP-59")
	globalNotLocked = DumpNotHeld.under("KP-67")
	globalLocked    = DumpAlreadyHeld.under("KP-67")
)
