from ltfg.commands import main

main()
