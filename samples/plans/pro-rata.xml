<?xml version="1.0" encoding="UTF-8"?>
<!-- A credit in proportion to the downtime, with a cap and a floor. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>pro-rata</ContractName>
    <Duration>
      <StartDate>2026-01-01</StartDate>
    </Duration>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0035" IdCodeType="ZZ">
        <OrganizationName>Solar Torches</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>15 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@solar-torches.example</EMail>
          <Telephone>555-0135</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
    <Role Name="Server">
      <RolePlayer MemberId="0099" IdCodeType="ZZ">
        <OrganizationName>Imaginary Hosting</OrganizationName>
        <Contact Type="MainContact">
          <Name>Accounts desk</Name>
          <Address>
            <AddressLine>99 Placeholder Park</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@imaginary-hosting.example</EMail>
          <Telephone>555-0199</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
  </RoleSection>
  <ServicesSection>
    <HTTPService Name="web">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18301</Port>
      <Host>pro-rata.example</Host>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
      <MonthlyUptime Target="99.9%" Cap="50%" Floor="1.00">
        <ProRata Times="10"/>
      </MonthlyUptime>
    </HTTPService>
  </ServicesSection>
  <Price Monthly="1000" Currency="EUR"/>
</ESLA>
