from paretolens_dashboard.cli import main

main()
