"""The options of other solvers that change only how they search or what they report.

ballsat passes over these names and no others. They are those of Kissat 3.0 to 4.0.4, CaDiCaL 1.5
to 3.0.1, MiniSat 2.0 and 2.2, and Glucose 4.2.1.
"""

_KISSAT_AND_CADICAL = """
    ands arena arenacompact arenasort arenatype backbone backboneeffort backbonemaxrounds
    backbonerounds backbonethresh basic bigbigfraction block blockmaxclslim blockminclslim
    blockocclim bump bumpreason bumpreasondepth bumpreasonlimit bumpreasonrate bumpreasons
    bumpreasonslimit bumpreasonsrate check checkassumptions checkconstraint checkfailed checkfrozen
    checkproof checkprooflrat checkwitness chrono chronoalways chronolevelim chronolevels
    chronoreusetrail color colors compact compactint compactlim compactmin condition conditioneffort
    conditionint conditionmaxeff conditionmaxrat conditionmineff conditionreleff congruence
    congruenceand congruenceandarity congruenceands congruencebinaries congruenceite congruenceites
    congruenceonce congruencexor congruencexorarity congruencexorcounts congruencexors cover
    covereffort covermaxclslim covermaxeff coverminclslim covermineff coverreleff decay decompose
    decomposerounds deduplicate deduplicateallinit default definitioncores definitions
    definitionticks defraglim defragsize eagersubsume eagersubsumelim elevate elim elimands
    elimaxeff elimbackward elimboundmax elimboundmin elimclslim elimdef elimdefcores elimdefticks
    elimeffort elimequivs eliminate eliminatebound eliminateclslim eliminateeffort eliminateinit
    eliminateint eliminateocclim eliminaterounds elimineff elimint elimites elimlimited elimmaxeff
    elimmineff elimocclim elimprod elimreleff elimrounds elimsubst elimsum elimxorlim elimxors
    emadecisions emafast emagluefast emaglueslow emajump emalevel emasize emaslow ematrailfast
    ematrailslow equivalences exteagerreasons exteagerrecalc extract exttracecalls factor
    factorcandrounds factorcheck factordelay factoreffort factorhops factoriniticks factorsize
    factorstructural factorthresh factorunbump fastel fastelclslim fastelim fastelimbound
    fastelimclslim fastelimocclim fastelimrounds fasteloccs fastelrounds fastelsub flush flushfactor
    flushint flushproof focusedtiers forcephase forward forwardeffort ifthenelse ilb ilbassumptions
    incdecay incdecayint incremental inprobeint inprobing inprocessing instantiate instantiateclslim
    instantiateocclim instantiateonce jumpreasons log logsort lucky luckyassumptions luckyearly
    luckylate mineffort minimize minimizedepth minimizeticks modeinit modeint otfs partial phase
    phasesaving plain preprocess preprocessbackbone preprocesscongruence preprocessfactor
    preprocessinit preprocesslight preprocessprobe preprocessrounds preprocessweep probe probeeffort
    probehbr probeinit probeint probemaxeff probemineff probereleff proberounds probethresh profile
    promote radixsortlim randec randecfocused randecinit randecint randeclength randecstable
    realtime recomputetier reduce reducefraction reducehigh reduceinit reduceint reducelow reduceopt
    reducetarget reducetier1glue reducetier2glue reimply reluctant reluctantint reluctantlim
    reluctantmax reorder reorderinit reorderint reordermaxsize rephase rephaseinit rephaseint report
    reportall reportsolve restart restartint restartmargin restartmarginfocused restartmarginstable
    restartreusetrail restoreall restoreflush reverse sat score scorefactor shrink shrinkreap
    shuffle shufflequeue shufflerandom shufflescores simplify smallclauses stabilize stabilizefactor
    stabilizeinit stabilizeint stabilizemaxint stabilizeonly stable stubbornIOfocused substitute
    substituteeffort substituterounds subsume subsumebinlim subsumeclslim subsumeeffort subsumeint
    subsumelimited subsumemaxeff subsumemineff subsumeocclim subsumereleff subsumestr sweep
    sweepclauses sweepcomplete sweepcountbinary sweepdepth sweepeffort sweepfliprounds
    sweepmaxclauses sweepmaxdepth sweepmaxvars sweeprand sweepthresh sweepvars target terminateint
    ternary ternaryeffort ternarymaxadd ternarymaxeff ternarymineff ternaryocclim ternaryreleff
    ternaryrounds ternarythresh tier1 tier1limit tier1minglue tier1relative tier2 tier2limit
    tier2minglue tier2relative transitive transitiveeffort transitivekeep transred transredeffort
    transredmaxeff transredmineff transredreleff tumble unsat verbose vivify vivifycalctier
    vivifydemote vivifyeffort vivifyflush vivifyfocusedtiers vivifyinst vivifyirr vivifyirred
    vivifyirredeff vivifymaxeff vivifymineff vivifyonce vivifyredeff vivifyreleff vivifyretry
    vivifyschedmax vivifysort vivifythresh vivifytier1 vivifytier1eff vivifytier2 vivifytier2eff
    vivifytier3 vivifytier3eff walk walkeffort walkfullocc walkinitially walkmaxeff walkmineff
    walknonstable walkredundant walkreleff warmup
"""
_MINISAT = """
    asymm ccmin-mode cl-lim cla-decay elim gc-frac grow luby min-learnts phase-saving pre rcheck
    rfirst rinc rnd-freq rnd-init rnd-seed simp-gc-frac sub-lim var-decay verb
    decay polarity-mode verbosity
"""
_GLUCOSE_ALONE = """
    adapt chanseok co fifosize firstReduceDB fix-phas-rest forceunsat gr incReduceDB K lcm
    lcm-update luby-factor max-var-decay maxnbthreads minLBDFrozenClause minLBDMinimizingClause
    minSizeMinimizingClause nthreads phase-restart plingeling R removeolder reusedClauses
    specialIncReduceDB statsinterval szLBDQueue szTrailQueue vv
"""

KISSAT_AND_CADICAL = frozenset(_KISSAT_AND_CADICAL.split())
GLUCOSE_ALONE = frozenset(_GLUCOSE_ALONE.split())
MINISAT_AND_GLUCOSE = GLUCOSE_ALONE.union(_MINISAT.split())
